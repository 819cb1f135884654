import type { Client } from "graphql-ws";
import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { BROWSER_ZONE, type Interval, type LiveFields, WATCH } from "../api/intervals";
import { follow } from "../api/live";

export interface RowActions {
  edit: (interval: Interval) => void;
  stop: (interval: Interval) => void;
  remove: (interval: Interval) => void;
  filterByTag: (tag: string) => void;
  refresh: () => void;
}

const STATUS_WORDS = { ACTIVE: "Active", UPCOMING: "Upcoming", ENDED: "Ended" };

export function IntervalRow({
  interval,
  client,
  actions,
}: {
  interval: Interval;
  client: Client;
  actions: RowActions;
}): JSX.Element {
  const { id, name, description, tags, timeZone, localStart, localEnd, version } = interval;
  const [ticked, setTicked] = useState<LiveFields>();
  useEffect(() => {
    setTicked(undefined);
    if (interval.status === "ENDED") return undefined;
    return follow<{ watchInterval: LiveFields }>(client, WATCH, { id }, ({ watchInterval }) =>
      setTicked(watchInterval),
    );
  }, [id, version, interval.status]);
  const { status, progress, elapsed, remaining } = ticked ?? interval;
  // The timeline and the filters depend on the status too.
  useEffect(() => void (status === interval.status || actions.refresh()), [status]);

  return (
    <li class="row">
      <div class="about">
        <div class="title">
          <h3>{name}</h3>
          {tags.map((tag) => (
            <button key={tag} class="tag" title="Filter by this tag" onClick={() => actions.filterByTag(tag)}>
              {tag}
            </button>
          ))}
        </div>
        <p class="note">
          {localStart.shown} → {localEnd?.shown ?? "open"}
          {timeZone !== BROWSER_ZONE && ` · ${timeZone}`}
        </p>
        {description && <p class="note description">{description}</p>}
      </div>
      <div class={`state ${status.toLowerCase()}`}>
        <span class={`status ${status.toLowerCase()}`}>
          {STATUS_WORDS[status]}
          {status === "ACTIVE" && progress !== null && ` · ${Math.floor(progress * 100)}%`}
        </span>
        {progress !== null && <progress value={progress} aria-label={`Progress of ${name}`} />}
      </div>
      <dl class="clocks">
        <dt>Elapsed</dt>
        <dd class="elapsed">{elapsed.text}</dd>
        <dt>Left</dt>
        <dd class="remaining">{remaining?.text ?? "open"}</dd>
      </dl>
      <div class="actions">
        {!localEnd && (
          <button class="quiet" aria-label={`Stop ${name}`} onClick={() => actions.stop(interval)}>
            Stop
          </button>
        )}
        <button class="quiet" aria-label={`Edit ${name}`} onClick={() => actions.edit(interval)}>
          Edit
        </button>
        <button class="quiet" aria-label={`Delete ${name}`} onClick={() => actions.remove(interval)}>
          Delete
        </button>
      </div>
    </li>
  );
}
