/** Puts intervals into columns, side by side where they overlap, and the long ones into a strip. */
import { type Attribute, type Interval, valueOf } from "../api/intervals";
import { DAY_MS, MINUTE_MS } from "../dates";
import type { Day } from "./days";

/** Drags go by this much. It is also the least that a block is drawn as, which holds one line of text. */
export const STEP_MS = 15 * MINUTE_MS;

export interface Span {
  from: number;
  to: number;
}

export interface Block extends Span {
  interval: Interval;
  /** Its place among so many side by side. */
  lane: number;
  lanes: number;
}

export interface Column {
  day: Day;
  /** With an attribute chosen: its value here, or null for the intervals that have none. */
  value?: string | null;
  blocks: Block[];
}

/** Over the columns from `first` to `last`. */
export interface Bar {
  interval: Interval;
  first: number;
  last: number;
  row: number;
}

export interface Layout {
  days: Day[];
  attribute: string | undefined;
  columns: Column[];
  bars: Bar[];
}

/** An open interval reaches now. */
export function spanOf({ start, end }: Pick<Interval, "start" | "end">, now: number): Span {
  return { from: start.ms, to: end?.ms ?? Math.max(now, start.ms) };
}

/** The part of a span that is drawn in a day. */
export function partIn({ start, end }: Day, { from, to }: Span): Span | undefined {
  if (from >= end.ms || (to <= start.ms && from < start.ms)) return undefined;
  const top = Math.min(Math.max(from, start.ms), end.ms - STEP_MS);
  return { from: top, to: Math.min(Math.max(to, top + STEP_MS), end.ms) };
}

export function belongsIn(
  { value }: Pick<Column, "value">,
  interval: Interval,
  attribute: string | undefined,
): boolean {
  return attribute === undefined || valueOf(interval, attribute) === value;
}

/** As they must be for an interval to stand in that column. */
export function attributesIn(
  { value }: Column,
  attributes: Attribute[],
  attribute: string | undefined,
): Attribute[] {
  if (attribute === undefined) return attributes;
  return [
    ...attributes.filter(({ key }) => key !== attribute),
    ...(value == null ? [] : [{ key: attribute, value }]),
  ];
}

/** The first that is free by then, or a new one. `ends` has where each lane is taken to. */
function takeLane(ends: number[], { from, to }: Span): number {
  const free = ends.findIndex((end) => end <= from);
  const lane = free < 0 ? ends.length : free;
  ends[lane] = to;
  return lane;
}

/** Those that overlap, even through others, are equally wide. */
function sideBySide(parts: (Span & { interval: Interval })[]): Block[] {
  const groups: { ends: number[]; blocks: Omit<Block, "lanes">[] }[] = [];
  for (const part of parts.sort((a, b) => a.from - b.from || b.to - a.to)) {
    if (!groups.at(-1)?.ends.some((end) => end > part.from)) groups.push({ ends: [], blocks: [] });
    const { ends, blocks } = groups.at(-1)!;
    blocks.push({ ...part, lane: takeLane(ends, part) });
  }
  return groups.flatMap(({ ends, blocks }) => blocks.map((block) => ({ ...block, lanes: ends.length })));
}

/** Each day is a column. With `by`, the first day has one for each value instead. */
export function layOut(
  days: Day[],
  intervals: Interval[],
  now: number,
  by?: { attribute: string; values: (string | null)[] },
): Layout {
  const attribute = by?.attribute;
  const places = by
    ? by.values.map((value) => ({ day: days[0]!, value }))
    : days.map((day) => ({ day, value: undefined }));
  const parts = places.map((): (Span & { interval: Interval })[] => []);
  const bars: Bar[] = [];
  const rowEnds: number[] = [];
  for (const interval of intervals) {
    const span = spanOf(interval, now);
    // On a later day, all that can be said of an open interval is that it is still open.
    const isOpenOn = ({ start }: Day): boolean =>
      !interval.end && span.to <= start.ms && span.from < start.ms;
    const isLong =
      span.to - span.from >= DAY_MS ||
      days.some(({ start, end }) => span.from <= start.ms && span.to >= end.ms) ||
      isOpenOn(days[0]!);
    const met = places.flatMap((place, index) =>
      belongsIn(place, interval, attribute) && (partIn(place.day, span) || (isLong && isOpenOn(place.day)))
        ? index
        : [],
    );
    if (!isLong)
      for (const index of met) parts[index]!.push({ ...partIn(places[index]!.day, span)!, interval });
    else if (met.length > 0) bars.push({ interval, first: met[0]!, last: met.at(-1)!, row: 0 });
  }
  for (const bar of bars.sort((a, b) => a.first - b.first))
    bar.row = takeLane(rowEnds, { from: bar.first, to: bar.last + 1 });
  return {
    days,
    attribute,
    bars,
    columns: places.map((place, index) => ({ ...place, blocks: sideBySide(parts[index]!) })),
  };
}
