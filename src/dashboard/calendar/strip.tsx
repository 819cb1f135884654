import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Lock } from "../shell/lock";
import { usePage } from "../shell/page";
import { figure } from "../words";
import { colourFor, labelOf } from "./blocks";
import type { Bar } from "./layout";

const ROWS_AT_FIRST = 3;

/** The intervals of a day or more. `hit` is the id of one that was in a change's way. */
export function Strip({ bars, hit }: { bars: Bar[]; hit: string | undefined }): JSX.Element {
  const { suggestions, open } = usePage();
  const [isWhole, setWhole] = useState(false);
  const more = bars.filter(({ row }) => row >= ROWS_AT_FIRST);
  return (
    <>
      <div class="corner">
        {more.length > 0 && (
          <button class="quiet" aria-expanded={isWhole} onClick={() => setWhole(!isWhole)}>
            {isWhole ? "Fewer" : `${figure(more.length)} more`}
          </button>
        )}
      </div>
      <div class="strip" role="group" aria-label="A day or longer">
        {bars
          .filter((bar) => isWhole || !more.includes(bar))
          .map(({ interval, first, last, row }) => (
            <button
              key={interval.id}
              class={interval.id === hit ? "bar hit" : "bar"}
              style={{
                gridArea: `${row + 1} / ${first + 1} / auto / ${last + 2}`,
                "--colour": colourFor(interval, suggestions),
              }}
              title={labelOf(interval)}
              onClick={() => open(interval)}
            >
              {interval.title}
              <Lock interval={interval} />
              {!interval.end && <small> open</small>}
            </button>
          ))}
      </div>
    </>
  );
}
