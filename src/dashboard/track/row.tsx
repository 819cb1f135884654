import type { JSX } from "preact";
import { type Interval, secondsOf, stopInterval } from "../api/intervals";
import { Lock } from "../shell/lock";
import { usePage } from "../shell/page";
import { length, spanText } from "../words";
import { startTimer } from "./starting";

const ATTRIBUTES_SHOWN = 3;

interface Props {
  interval: Interval;
  showsDate: boolean;
  isChosen: boolean;
  /** Without it, the row cannot be ticked by itself. */
  onChoose?: (isChosen: boolean, isRange: boolean) => void;
}

export function Row({ interval, showsDate, isChosen, onChoose }: Props): JSX.Element {
  const page = usePage();
  const { address, overview, rights, change, failed, open, remove } = page;
  const { title, description, tags, attributes, start, end } = interval;
  const isTheirs = rights.canChange(interval);
  return (
    <li class="row">
      <label class="chooser">
        {isTheirs ? (
          <input
            type="checkbox"
            aria-label={`Select ${title}`}
            checked={isChosen}
            disabled={!onChoose}
            onClick={({ currentTarget, shiftKey }) => onChoose?.(currentTarget.checked, shiftKey)}
          />
        ) : (
          <Lock interval={interval} />
        )}
      </label>
      <div class="about">
        <button class="name" onClick={() => open(interval)}>
          {title}
        </button>
        {tags.map((tag) => (
          <button key={tag} class="tag" onClick={() => address.narrow("tag", tag)}>
            {tag}
          </button>
        ))}
        {attributes.slice(0, ATTRIBUTES_SHOWN).map(({ key, value }) => (
          <button key={key} class="tag attribute" onClick={() => address.narrow(`attribute:${key}`, value)}>
            {key}: {value}
          </button>
        ))}
        {!isTheirs && <span class="note">{rights.lockOn(interval)}</span>}
        {description && <p class="note description">{description}</p>}
      </div>
      <span class="note when">{spanText(start.local, end?.local, showsDate)}</span>
      <span class="length">{length(secondsOf(interval, overview.now.ms), 72)}</span>
      <div class="actions">
        {end && rights.canWrite && (
          <button
            class="quiet"
            aria-label={`Continue ${title}`}
            onClick={() => void startTimer(page, interval).catch(failed)}
          >
            Continue
          </button>
        )}
        {!end && isTheirs && (
          <button
            class="quiet"
            aria-label={`Stop ${title}`}
            onClick={() => change(`Stopped “${title}”.`, stopInterval(interval))}
          >
            Stop
          </button>
        )}
        {isTheirs && (
          <button class="quiet" aria-label={`Delete ${title}`} onClick={() => remove(interval)}>
            Delete
          </button>
        )}
      </div>
    </li>
  );
}
