import type { JSX } from "preact";
import { type Interval, createInterval, deleteInterval, secondsOf, stopInterval } from "../api/intervals";
import { usePage } from "../shell/page";
import { length, spanText } from "../words";

const ATTRIBUTES_SHOWN = 3;

interface Props {
  interval: Interval;
  showsDate: boolean;
  isChosen: boolean;
  onChoose: (isChosen: boolean) => void;
}

export function Row({ interval, showsDate, isChosen, onChoose }: Props): JSX.Element {
  const { address, overview, change, open } = usePage();
  const { title, description, tags, attributes, start, end } = interval;
  const resume = (): void =>
    change(
      `Started “${title}”.`,
      createInterval({ title, tags, attributes, start: "now", timeZone: address.zone }),
    );
  // A service that keeps no edits cannot undo.
  const remove = (): void =>
    void (
      (overview.edits.length > 0 || confirm(`Delete “${title}”?`)) &&
      change(`Deleted “${title}”.`, deleteInterval(interval))
    );
  return (
    <li class="row">
      <input
        type="checkbox"
        aria-label={`Select ${title}`}
        checked={isChosen}
        onChange={(event) => onChoose(event.currentTarget.checked)}
      />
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
        {description && <p class="note description">{description}</p>}
      </div>
      <span class="note when">{spanText(start.local, end?.local, showsDate)}</span>
      <span class="length">{length(secondsOf(interval, overview.now.ms), 72)}</span>
      <div class="actions">
        {end ? (
          <button class="quiet" aria-label={`Continue ${title}`} onClick={resume}>
            Continue
          </button>
        ) : (
          <button
            class="quiet"
            aria-label={`Stop ${title}`}
            onClick={() => change(`Stopped “${title}”.`, stopInterval(interval))}
          >
            Stop
          </button>
        )}
        <button class="quiet" aria-label={`Delete ${title}`} onClick={remove}>
          Delete
        </button>
      </div>
    </li>
  );
}
