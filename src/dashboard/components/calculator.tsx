import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { calculate } from "../api/calculation";
import { BROWSER_ZONE } from "../api/intervals";
import { useLoaded, useSettled } from "../hooks";
import { Field, OtherError, binder } from "./field";
import type { Form } from "./interval-dialog";

const figure = (value: number): string => value.toLocaleString("en", { maximumFractionDigits: 2 });

export function Calculator({ onSave }: { onSave: (preset: Partial<Form>) => void }): JSX.Element {
  const [typed, setTyped] = useState({ start: "today", end: "next friday at 5pm", timeZone: BROWSER_ZONE });
  const asked = useSettled(typed);
  const { data } = useLoaded(
    async () => ({ asked, ...(await calculate(asked.start, asked.end, asked.timeZone.trim() || null)) }),
    [asked],
  );
  const { readings, diff, error } = data ?? {};
  // An empty box is one that is about to be typed in.
  const isBlank = asked.start.trim() === "" || asked.end.trim() === "";
  const bind = binder(typed, setTyped, isBlank ? undefined : error);

  return (
    <section class="card stack" aria-label="Calculator">
      <h2>Calculator</h2>
      <Field
        label="From"
        placeholder="3 feb 2024, now-7d, 1717852417…"
        hint={readings?.start}
        {...bind("start")}
      />
      <Field label="To" placeholder="next monday at 9am, start+90d…" hint={readings?.end} {...bind("end")} />
      <Field label="Zone" list="zones" {...bind("timeZone")} />
      <OtherError error={error} fields={Object.keys(typed)} />
      {diff && (
        <>
          <output class="result">
            <strong>{diff.text}</strong>
            <span>
              {figure(diff.days)} days · {figure(diff.hours)} hours · {figure(diff.businessDays)} business
              days
            </span>
            <code>{diff.iso}</code>
          </output>
          <button
            disabled={data?.asked !== typed}
            onClick={() => onSave({ start: diff.start, end: diff.end, timeZone: diff.timeZone })}
          >
            Save as an interval
          </button>
        </>
      )}
    </section>
  );
}
