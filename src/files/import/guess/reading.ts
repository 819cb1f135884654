/** One way to read a table's times. */
import { quote } from "../../../base/errors";
import { twoByTwo } from "../read/edges";
import type { Column } from "./sample";

/** One column, or a date and a time of day. An end may be a time of day alone. */
export type When = readonly Column[];

export interface Reading {
  /** Empty where the start is the end less the length. */
  readonly start: When;
  /** The start's last column, where that holds ranges. Empty where the length ends it, or nothing does. */
  readonly end: When;
  readonly length: Column | undefined;
  /** Further starts and ends in the same row, two by two. */
  readonly pairs: readonly Column[];
  /** How well the words fit the start, and the end or the length. */
  readonly ranks: readonly [start: number, end: number];
  /** What the order of the columns adds. It only breaks ties. */
  readonly order: number;
}

/**
 * Rows are entries, or are saved by a name column and may then all be open. With a plain name and a plain start, a file
 * takes only what it names outright.
 */
export type Naming = "entries" | "named" | "plain";

/** The rank of a column whose header says nothing. */
export const UNNAMED = 10;
/** Up to this, its words are too weak to go by. */
export const DOUBTFUL = 20;

/** The highest first, and equals in their order. Each is ranked once. */
export function ranked<Item>(items: readonly Item[], rankOf: (item: Item) => number): Item[] {
  return items
    .map((item) => ({ item, rank: rankOf(item) }))
    .sort((a, b) => b.rank - a.rank)
    .map(({ item }) => item);
}

export const isSame = (one: When, other: When): boolean =>
  one.length === other.length && one.every((column, index) => column === other[index]);

/** An empty column is judged by its header. */
export function isClockColumn(column: Column): boolean {
  if (column.isEmpty) return column.key.includes("time") && !/date|stamp/.test(column.key);
  return !column.holds("dates") && (column.holds("clocks") || column.holds("ranges"));
}

/** A row may have thousands of pairs, and the first few show how all are written. */
export const timeColumnsOf = ({ start, end, pairs }: Reading): Column[] => [
  ...start,
  ...end,
  ...pairs.slice(0, 20),
];
export const columnsIn = ({ start, end, pairs, length }: Reading): Column[] =>
  start.concat(end, pairs, length ?? []);

/** The file has times of day, and no date for them. */
export function isDateless({ start }: Reading): boolean {
  return start.length === 1 && !start[0]!.isEmpty && isClockColumn(start[0]!);
}

export function startsOnClock({ start }: Reading): boolean {
  return start.length !== 1 || start[0]!.hasClocks;
}

export function isOpen({ end, length }: Reading): boolean {
  return end.length === 0 && length === undefined;
}

/** `"Date" and "In" to "Out"` */
export function describe({ start, end, length, pairs }: Reading): string {
  const names = (when: When): string =>
    when.map(({ header, place }) => quote(header || `#${place + 1}`)).join(" and ");
  if (start.length === 0) return `${names([length!])} before ${names(end)}`;
  if (end.length === 0)
    return `${names(start)}, ${length ? `with ${names([length])} as the length` : "with no end"}`;
  if (end[0] === start.at(-1)) return `the ranges in ${names(end)}`;
  return [[start, end], ...twoByTwo(pairs).map(([from, to]) => [[from], [to]])]
    .map(([from, to]) => `${names(from!)} to ${names(to!)}`)
    .join(", then ");
}
