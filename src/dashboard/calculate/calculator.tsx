import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import { useLoaded, useSettled } from "../hooks";
import { useKept } from "../kept";
import { Check, Field, OtherError, binder } from "../shell/field";
import { usePage } from "../shell/page";
import { Warnings } from "../shell/warnings";
import { counted, figure } from "../words";
import { calculate } from "./load";
import { RegionOptions } from "./regions";

export function Calculator(): JSX.Element {
  const { address, rights, open } = usePage();
  const [typed, setTyped] = useKept("calculation", {
    start: "today",
    end: "next friday at 5pm",
    timeZone: address.zone,
    hours: "mon-fri 9-17",
    holidayRegion: "",
    duration: "16h",
  });
  const [inclusiveEnd, setInclusiveEnd] = useKept("calculation includes its end", false);
  const current = useMemo(() => ({ ...typed, inclusiveEnd }), [typed, inclusiveEnd]);
  const asked = useSettled(current);
  const { data } = useLoaded(async () => ({ asked, ...(await calculate(asked)) }), [asked]);
  const { readings, diff: { data: diff, error } = {}, working, workingDays, due } = data ?? {};
  // An empty box is one that is about to be typed in.
  const isBlank = asked.start.trim() === "" || asked.end.trim() === "";
  const bind = binder(typed, setTyped, isBlank ? undefined : error);
  const workingError = error ? undefined : (working?.error ?? due?.error);
  const bindWorking = binder(typed, setTyped, workingError);

  return (
    <div class="columns even">
      <section class="card stack" aria-label="How long">
        <h2>How long?</h2>
        <Field
          label="From"
          placeholder="3 feb 2024, now-7d, 1717852417…"
          hint={readings?.start?.format}
          {...bind("start")}
        />
        <Field
          label="To"
          placeholder="next monday at 9am, start+90d…"
          hint={readings?.end?.format}
          {...bind("end")}
        />
        <Check label="Include the end date" isOn={inclusiveEnd} onChange={setInclusiveEnd} />
        <Field label="Zone" list="zones" {...bind("timeZone")} />
        <OtherError error={error} fields={Object.keys(typed)} />
        {diff && (
          <>
            <output class="result">
              <strong>{diff.text}</strong>
              <span>
                {figure(diff.days)} days · {figure(diff.hours)} hours
              </span>
              <code>{diff.iso}</code>
            </output>
            {rights.canWrite && (
              <button
                disabled={data?.asked !== current}
                onClick={() => open({ ...readings, timeZone: diff.timeZone })}
              >
                Save as an interval
              </button>
            )}
          </>
        )}
      </section>
      <section class="card stack" aria-label="Working time">
        <h2>In working time</h2>
        <Field label="Hours" hint="Such as mon-thu 8:30-17; fri 9am-1pm." {...bindWorking("hours")} />
        <Field
          label="Holiday region"
          list="regions"
          placeholder="None, or US, DE-BY, GB-ENG…"
          {...bindWorking("holidayRegion")}
        />
        <RegionOptions />
        <Warnings warnings={[...(working?.warnings ?? []), ...(due?.warnings ?? [])]} />
        {working?.data && (
          <output class="result">
            <strong>{working.data.workingTime.text}</strong>
            {workingDays !== undefined && <span>on {counted(workingDays, "working day")}</span>}
          </output>
        )}
        <Field label="Due after" hint="Working time, counted from the start." {...bindWorking("duration")} />
        {due?.data && (
          <output class="result">
            <strong>{due.data.plusWorkingTime.format}</strong>
          </output>
        )}
        <OtherError error={workingError} fields={Object.keys(typed)} />
      </section>
    </div>
  );
}
