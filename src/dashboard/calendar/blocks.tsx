import type { JSX } from "preact";
import type { Interval, Suggestions } from "../api/intervals";
import { colourOf } from "../colours";
import { HOUR_MS } from "../dates";
import { Lock } from "../shell/lock";
import { usePage } from "../shell/page";
import { clockText, dateText, spanText } from "../words";
import type { Day } from "./days";
import type { Editing } from "./editing";
import { type Column, type Layout, type Span, spanOf } from "./layout";

export function placed({ start }: Day, { from, to }: Span): JSX.CSSProperties {
  return { "--from": (from - start.ms) / HOUR_MS, "--hours": (to - from) / HOUR_MS };
}

/** By its first tag, or else its title, so that a colour means the same in every week. */
export function colourFor({ tags: [tag], title }: Interval, { tags }: Suggestions): string {
  const rank = tag === undefined ? -1 : tags.indexOf(tag);
  return colourOf(
    rank >= 0 ? rank : [...(tag ?? title)].reduce((sum, letter) => sum + letter.codePointAt(0)!, 0),
  );
}

export const labelOf = ({ title, start, end }: Interval): string =>
  `${title}, ${spanText(start.local, end?.local)}`;

interface Props {
  layout: Layout;
  column: number;
  /** The latest handlers, which change far more often than the blocks. */
  editing: { current: Editing };
}

export function Blocks({ layout, column, editing }: Props): JSX.Element {
  const { overview, rights, suggestions, open } = usePage();
  const { day, blocks }: Column = layout.columns[column]!;
  return (
    <>
      {blocks.map(({ interval, lane, lanes, ...part }) => {
        const { id, title, start, end } = interval;
        const held = { interval, column, ...spanOf(interval, overview.now.ms) };
        const clocks = `${clockText(start.local)} – ${end ? clockText(end.local) : "open"}`;
        const isTheirs = rights.canChange(interval);
        return (
          <button
            key={id}
            data-id={id}
            class={`block${isTheirs ? " movable" : rights.canWrite ? " locked" : ""}${end ? "" : " open"}`}
            style={{
              ...placed(day, part),
              "--lane": lane,
              "--lanes": lanes,
              "--colour": colourFor(interval, suggestions),
            }}
            title={labelOf(interval)}
            aria-describedby={isTheirs ? "calendar-keys" : undefined}
            onPointerDown={(event) => (
              event.stopPropagation(),
              isTheirs && editing.current.press(event, column, held)
            )}
            onKeyDown={(event) => isTheirs && editing.current.key(event, held)}
            onBlur={() => editing.current.leave()}
            onClick={({ currentTarget }) =>
              currentTarget.closest("[data-dragging]") ?? (editing.current.isBusy || open(interval))
            }
          >
            <strong>{title}</strong> <small>{clocks}</small> <Lock interval={interval} />
            <span class="unseen">on {dateText(start.local)}</span>
            {isTheirs && held.from >= day.start.ms && <i data-grip="start" />}
            {isTheirs && held.to <= day.end.ms && <i data-grip="end" />}
          </button>
        );
      })}
    </>
  );
}
