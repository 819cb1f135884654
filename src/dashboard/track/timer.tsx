import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { createInterval, secondsOf, stopInterval } from "../api/intervals";
import { useAction, useNow } from "../hooks";
import { Field, OtherError, TagsField, binder, tagsIn } from "../shell/field";
import { usePage } from "../shell/page";
import { figure, stopwatch } from "../words";

const BLANK = { title: "", tags: "" };

export function TimerBar(): JSX.Element {
  const { address, suggestions, changed, open } = usePage();
  const [form, setForm] = useState(BLANK);
  const { isBusy, error, run } = useAction();
  const bind = binder(form, setForm, error);
  const start = async (): Promise<void> => {
    const title = form.title.trim() || "Untitled";
    changed(
      `Started “${title}”.`,
      await createInterval({ title, tags: tagsIn(form.tags), start: "now", timeZone: address.zone }),
    );
    setForm(BLANK);
  };
  return (
    <form class="card timer" aria-label="Timer" onSubmit={(event) => (event.preventDefault(), run(start))}>
      <Field label="What are you doing?" list="titles" placeholder="A title, then Enter" {...bind("title")} />
      <TagsField label="With tags" placeholder="work, meeting" known={suggestions.tags} {...bind("tags")} />
      <button class="primary" aria-busy={isBusy}>
        Start
      </button>
      <button type="button" onClick={() => open(undefined, form)}>
        Add an interval
      </button>
      <OtherError error={error} fields={Object.keys(form)} />
    </form>
  );
}

/** The newest running timers, which stay in sight on every view. */
export function Running(): JSX.Element | null {
  const { address, overview, change, open } = usePage();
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
          <button
            class="danger"
            aria-label={`Stop ${interval.title}`}
            onClick={() => change(`Stopped “${interval.title}”.`, stopInterval(interval))}
          >
            Stop
          </button>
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
