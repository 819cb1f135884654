import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { explained } from "../api/clash";
import type { ApiError } from "../api/client";
import { secondsOf, stopInterval } from "../api/intervals";
import { loadRange } from "../api/ranges";
import { useAction, useLoaded, useNow, useSettled } from "../hooks";
import { useKept } from "../kept";
import { Check, Field, OtherError, TagsField, binder, tagsIn } from "../shell/field";
import { Lock } from "../shell/lock";
import { usePage } from "../shell/page";
import { useSpellingCheck } from "../shell/spelling-check";
import { figure, stopwatch } from "../words";
import { lastAttributesOf, startTimer } from "./starting";

const BLANK = { title: "", tags: "" };

export function TimerBar(): JSX.Element {
  const page = usePage();
  const { address, rights, suggestions, open } = page;
  const [form, setForm] = useKept("timer", BLANK);
  const [switches, setSwitches] = useKept("timer switches", true);
  /** The title whose last attributes are not wanted. */
  const [declined, setDeclined] = useKept("timer declines", "");
  const { isBusy, error, run } = useAction();
  const checkSpelling = useSpellingCheck();
  const bind = binder(form, setForm, error);
  const typed = useSettled(form.title.trim());
  const usual = useLoaded(async () => (typed ? lastAttributesOf(typed, rights) : []), [typed]);
  const hint =
    typed === form.title.trim() && usual.data?.map(({ key, value }) => `${key}: ${value}`).join(", ");
  const start = async (form: typeof BLANK): Promise<void> => {
    const title = form.title.trim();
    const attributes = title && title !== declined ? await lastAttributesOf(title, rights) : [];
    const { tags } = await checkSpelling({ tags: tagsIn(form.tags), attributes: [] });
    await startTimer(page, { title: title || "Untitled", tags, attributes }, switches).catch(
      async (refusal: ApiError) => Promise.reject(await explained(refusal, address.zone)),
    );
    // The next title may have been typed meanwhile.
    setForm((now) => (now === form ? BLANK : now));
    setDeclined("");
  };
  // A Start with another title waits for a slow one. If that is refused, the refusal shows and the title stays.
  const turns = useRef<{ running?: typeof BLANK; next?: typeof BLANK }>({}).current;
  const submit = (pressed: typeof BLANK): void => {
    if (isBusy) return void (turns.next = pressed === turns.running ? undefined : pressed);
    [turns.running, turns.next] = [pressed, undefined];
    run(() => start(pressed));
  };
  useEffect(() => void (!isBusy && !error && turns.next && submit(turns.next)), [isBusy]);
  const { range, zone } = address;
  const listed = useLoaded(async () => (range ? loadRange(range, zone) : undefined), [range, zone]).data;
  const add = (): void => {
    const { ms } = page.overview.now;
    open({
      title: form.title,
      tags: tagsIn(form.tags),
      attributes: hint && typed !== declined ? usual.data : [],
      start: listed && (ms < listed.start.ms || ms >= listed.end.ms) ? listed.start : undefined,
    });
  };
  return (
    <form class="card timer" aria-label="Timer" onSubmit={(event) => (event.preventDefault(), submit(form))}>
      <Field label="What are you doing?" list="titles" placeholder="A title, then Enter" {...bind("title")} />
      <TagsField label="With tags" placeholder="work, meeting" known={suggestions.tags} {...bind("tags")} />
      <button class="primary" aria-busy={isBusy}>
        Start
      </button>
      <button type="button" onClick={add}>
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
          <Lock interval={interval} />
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
