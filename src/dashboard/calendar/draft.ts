/** A change that is being dragged or keyed in, and is not saved yet. */
import type { Interval } from "../api/intervals";
import { shifted } from "../api/times";
import { HOUR_MS } from "../dates";
import type { IntervalPatch } from "../generated/operations";
import { onDay } from "./days";
import { type Layout, STEP_MS, type Span, attributesIn } from "./layout";

/** What was taken hold of: a block, one of its edges, or free time. */
export type Grip = "whole" | "start" | "end" | "free";

export interface Point {
  column: number;
  ms: number;
}

export interface Draft extends Span {
  column: number;
  /** A new one has none. */
  interval?: Interval;
}

function snapped({ columns }: Layout, { column, ms }: Point, round = Math.round): number {
  const { start } = columns[column]!.day;
  return start.ms + round((ms - start.ms) / STEP_MS) * STEP_MS;
}

/** What a click or a tap on free time adds. */
export function hourAt(layout: Layout, point: Point): Draft {
  const from = snapped(layout, point, Math.floor);
  return { column: point.column, from, to: from + HOUR_MS };
}

/** `held` is the draft as it was taken hold of, at `origin`. */
export function dragged(layout: Layout, held: Draft, grip: Grip, origin: Point, point: Point): Draft {
  if (grip === "whole") {
    const by = Math.round((point.ms - origin.ms) / STEP_MS) * STEP_MS;
    return { ...held, column: point.column, from: held.from + by, to: held.to + by };
  }
  if (grip === "start")
    return { ...held, from: Math.min(snapped(layout, point), Math.max(held.from, held.to - STEP_MS)) };
  if (grip === "end")
    return { ...held, to: Math.max(snapped(layout, point), Math.min(held.to, held.from + STEP_MS)) };
  const edge = snapped(layout, point);
  return edge > held.from ? { ...held, to: edge } : { ...held, from: edge, to: held.from + STEP_MS };
}

/** One press of an arrow. Undefined for any other key. */
export function nudged(
  { columns, days, attribute }: Layout,
  draft: Draft,
  { key, shiftKey, altKey }: KeyboardEvent,
): Draft | undefined {
  const { from, to } = draft;
  const [down, across] = [
    { ArrowUp: -STEP_MS, ArrowDown: STEP_MS }[key],
    { ArrowLeft: -1, ArrowRight: 1 }[key],
  ];
  if (down && shiftKey) return to + down > from ? { ...draft, to: to + down } : draft;
  if (down && altKey) return from + down < to ? { ...draft, from: from + down } : draft;
  if (!down && (!across || altKey)) return undefined;
  const column = draft.column + (across ?? 0);
  const [day, next] = [columns[draft.column]!.day, columns[column]?.day];
  if (!next) return draft;
  const by = down ?? (day === next ? 0 : onDay(next, day, from) - from);
  if (to + by <= days[0]!.start.ms || from + by >= days.at(-1)!.end.ms) return draft;
  const ofStart = days.findLastIndex(({ start }) => start.ms <= from + by);
  return {
    ...draft,
    column: down && !attribute ? Math.max(0, ofStart) : column,
    from: from + by,
    to: to + by,
  };
}

/** A move keeps the exact length. An end that stays is not sent, and an open interval stays open unless its end is dragged. */
export function patchOf({ columns, attribute }: Layout, held: Draft, draft: Draft): IntervalPatch {
  const { start, end, attributes } = draft.interval!;
  const [early, late] = [draft.from - held.from, draft.to - held.to];
  const isMoved = early === late;
  return {
    ...(early !== 0 && { start: isMoved ? shifted(start, early) : new Date(draft.from).toISOString() }),
    ...(late !== 0 && !isMoved && { end: new Date(draft.to).toISOString() }),
    ...(late !== 0 && isMoved && end && { end: shifted(end, late) }),
    ...(attribute &&
      draft.column !== held.column && {
        attributes: attributesIn(columns[draft.column]!, attributes, attribute),
      }),
  };
}
