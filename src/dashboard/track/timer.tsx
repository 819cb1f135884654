import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { explained } from "../api/clash";
import type { ApiError } from "../api/client";
import { secondsOf, stopInterval } from "../api/intervals";
import { useAction, useLoaded, useNow, useSettled } from "../hooks";
import { Check, Field, OtherError, TagsField, binder, tagsIn } from "../shell/field";
import { usePage } from "../shell/page";
import { figure, stopwatch } from "../words";
import { lastAttributesOf, startTimer } from "./starting";

const BLANK = { title: "", tags: "" };

export function TimerBar(): JSX.Element {
  const page = usePage();
  const { address, rights, suggestions, open } = page;
  const [form, setForm] = useState(BLANK);
  const [switches, setSwitches] = useState(true);
  /** The title whose last attributes are not wanted. */
  const [declined, setDeclined] = useState("");
  const { isBusy, error, run } = useAction();
  const bind = binder(form, setForm, error);
  const typed = useSettled(form.title.trim());
  const usual = useLoaded(async () => (typed ? lastAttributesOf(typed, rights) : []), [typed]);
  const hint =
    typed === form.title.trim() && usual.data?.map(({ key, value }) => `${key}: ${value}`).join(", ");
  const start = async (): Promise<void> => {
    const title = form.title.trim();
    const attributes = title && title !== declined ? await lastAttributesOf(title, rights) : [];
    await startTimer(
      page,
      { title: title || "Untitled", tags: tagsIn(form.tags), attributes },
      switches,
    ).catch(async (refusal: ApiError) => Promise.reject(await explained(refusal, address.zone)));
    setForm(BLANK);
    setDeclined("");
  };
  return (
    <form class="card timer" aria-label="Timer" onSubmit={(event) => (event.preventDefault(), run(start))}>
      <Field label="What are you doing?" list="titles" placeholder="A title, then Enter" {...bind("title")} />
      <TagsField label="With tags" placeholder="work, meeting" known={suggestions.tags} {...bind("tags")} />
      <button class="primary" aria-busy={isBusy}>
        Start
      </button>
      <button
        type="button"
        onClick={() =>
          open(undefined, {
            title: form.title,
            tags: tagsIn(form.tags),
            attributes: hint && typed !== declined ? usual.data : [],
          })
        }
      >
        Add an interval
      </button>
      {hint && (
        <Check
          label={`As last time, with ${hint}`}
          isOn={typed !== declined}
          onChange={(isOn) => setDeclined(isOn ? "" : typed)}
        />
      )}
      {page.overview.running.totalCount > 0 && (
        <Check label="Stop my running timers when I start another" isOn={switches} onChange={setSwitches} />
      )}
      <OtherError error={error} fields={Object.keys(form)} />
    </form>
  );
}

/** The newest running timers, which stay in sight on every view. */
export function Running(): JSX.Element | null {
  const { address, overview, rights, change, open } = usePage();
  const now = useNow(overview.now, 1000);
  const { nodes, totalCount } = overview.running;
  if (nodes.length === 0) return null;
  return (
    <section class="running" aria-label="Running">
      {nodes.map((interval) => (
        <div key={interval.id} class="ticking">
          <button class="name" onClick={() => open(interval)}>
            {interval.title}
          </button>
          <span role="timer">{stopwatch(secondsOf(interval, now))}</span>
          {rights.canChange(interval) && (
            <button
              class="danger"
              aria-label={`Stop ${interval.title}`}
              onClick={() => change(`Stopped “${interval.title}”.`, stopInterval(interval))}
            >
              Stop
            </button>
          )}
        </div>
      ))}
      {totalCount > nodes.length && (
        <button onClick={() => address.go({ view: "track", status: "open", range: undefined })}>
          {figure(totalCount - nodes.length)} more
        </button>
      )}
    </section>
  );
}
