/** Every way in which the cells allow a table's times to be read, ranked by the headers' words. */
import { quote } from "../../time/errors";
import { EXACT_HEADERS, ATTRIBUTE_PREFIX } from "../export-columns";
import { type Row, isFilled } from "../table";
import { holdsClock } from "./cell-shapes";
import * as Words from "./header-words";
import type { ImportOptions } from "./options";
import type { Column, Sample } from "./sample";

/** One column, or a date and a time of day. An end may be a time of day alone. */
export type When = readonly Column[];

export interface Reading {
  /** Empty where the start is the end less the length. */
  readonly start: When;
  /** The start's last column, where that holds ranges. Empty where the length ends it, or nothing does. */
  readonly end: When;
  readonly length: Column | undefined;
  /** Further starts and ends in the same row. */
  readonly laterPairs: readonly (readonly [Column, Column])[];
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
const [STATED, PLAIN, NAMED, TRAVEL, DATED, ONLY_DATE] = [200, 100, 80, 60, 50, 45];
const LENGTH_RANKS = [34, 28, DOUBTFUL];
const MOST_OF_A_KIND = 6;

type Side = "start" | "end";

const isClockKey = (key: string): boolean => key.includes("time") && !/date|stamp/.test(key);
const isClockColumn = (column: Column): boolean =>
  column.isEmpty
    ? isClockKey(column.key)
    : !column.holds("dates") && (column.holds("clocks") || column.holds("ranges"));
const subjectOf = (when: When): string =>
  Words.subjectOf(when.findLast(({ words }) => sideOf(words))?.words ?? "");
const best = <T>(items: readonly T[], rank: (item: T) => number): T[] =>
  items.toSorted((a, b) => rank(b) - rank(a)).slice(0, MOST_OF_A_KIND);

const SIDES = [
  Words.STARTS,
  Words.ENDS,
  Words.ARRIVES,
  Words.DEPARTS,
  Words.CREATED,
  Words.CLOSED,
  Words.DUE,
];

export function sideOf(words: string): RegExp | undefined {
  return SIDES.find((pattern) => pattern.test(words));
}

/** `0:45` under `Moving time` is a length, and so most likely is a column that never reaches six o'clock. */
export function mayBeTimeOfDay(column: Column): boolean {
  if (sideOf(column.words) || column.says(Words.MOMENT) || column.holds("ranges")) return true;
  return (
    !column.says(...Words.DURATIONS, Words.NOT_A_LENGTH, Words.BREAK) &&
    column.cells.some((cell) => parseInt(cell) >= 6 || /[ap]m/i.test(cell))
  );
}

class ReadingFinder {
  private readonly free: Column[];
  private readonly dates: Column[];
  private readonly clocks: Column[];
  private readonly plain: Record<Side, Column[]>;
  /** There are times other than a break's, so the break is not the interval. */
  private readonly hasShift: boolean;

  constructor(
    private readonly sample: Sample,
    private readonly options: ImportOptions,
    private readonly naming: Naming,
  ) {
    const stated = Object.entries(options.columns).flatMap(([field, names = []]) =>
      field === "title" ? [] : names.flatMap((name) => sample.named(name).slice(0, 1)),
    );
    const isOurs = ({ header }: Column): boolean =>
      header.toLowerCase().startsWith(ATTRIBUTE_PREFIX) || Object.values(EXACT_HEADERS).includes(header);
    this.free = sample.columns.filter((column) => !stated.includes(column) && !isOurs(column));
    const [start, end] = [sample.plain("start"), sample.plain("end")];
    this.plain = { start, end };
    const hasTimes = this.free.some((column) => column.holds("dates"));
    // An end may be empty in every row. Cells of no known shape under a plain header are left to the readers.
    const isAwaited = (column: Column): boolean =>
      column.isEmpty
        ? !!sideOf(column.words) && !column.says(Words.NOT_A_TIME)
        : [...start, ...end].includes(column) &&
          (!hasTimes ||
            (!column.holds("lengths") && column.mostly((cell) => /\d/.test(cell))) ||
            (naming === "plain" && !/^(?:from|to)$/.test(column.key)));
    const times = this.free.filter(
      (column) =>
        column.holds("dates") || column.holds("clocks") || column.holds("ranges") || isAwaited(column),
    );
    this.clocks = times.filter((column) => isClockColumn(column) && mayBeTimeOfDay(column));
    this.dates = times.filter((column) => !isClockColumn(column));
    this.hasShift = times.some(
      (column) => !column.says(Words.BREAK) && (isClockColumn(column) || sideOf(column.words)),
    );
  }

  find(): Reading[] {
    const lengths = this.lengths();
    const isUnnamed = ([, clock]: When): boolean =>
      !!clock && !clock.holds("dates") && !sideOf(clock.words) && !clock.says(Words.MOMENT);
    const all = this.starts();
    const starts = this.stated("start") ?? [
      ...best(
        all.filter((when) => !isUnnamed(when)),
        (when) => this.startRank(when),
      ),
      ...all.filter(isUnnamed).slice(0, 2),
    ];
    const readings = starts.flatMap((start) => (start.length > 0 ? this.readingsFrom(start, lengths) : []));
    return [...readings, ...this.readingsBack(lengths)];
  }

  private stated(side: Side): When[] | undefined {
    const columns = this.options.columns[side]?.map((name) => this.sample.named(name)[0]!);
    if (!columns) return undefined;
    const [first] = columns;
    const needsDate = side === "start" && columns.length === 1 && isClockColumn(first!) && !first!.isEmpty;
    return [
      needsDate
        ? this.dated(first!)
        : columns.toSorted((a, b) => Number(isClockColumn(a)) - Number(isClockColumn(b))),
    ];
  }

  /** `Start date` for `Start time`, or the date just before a `Time`. */
  private ownDate(clock: Column): Column | undefined {
    const side = sideOf(clock.words);
    if (!side) return this.dates.find((date) => date.place === clock.place - 1 && !date.mostly(holdsClock));
    const alike = this.dates.filter((date) => sideOf(date.words) === side);
    const sameSubject = alike.find((date) => subjectOf([date]) === subjectOf([clock]));
    return (
      sameSubject ??
      alike.find((date) => Math.abs(date.place - clock.place) === 1 && !date.mostly(holdsClock))
    );
  }

  /** Whole days may be under `start.date` and all else under `start.dateTime`. A row fills one of the two. */
  private withStandIn(column: Column): When {
    const isFilledIn = ({ cells }: Row, { place }: Column): boolean => isFilled(cells[place]);
    const other = this.dates.find(
      (date) =>
        date !== column &&
        !date.isEmpty &&
        !column.isEmpty &&
        !!sideOf(date.words) &&
        sideOf(date.words) === sideOf(column.words) &&
        subjectOf([date]) === subjectOf([column]) &&
        !this.sample.rows.some((row) => isFilledIn(row, date) && isFilledIn(row, column)),
    );
    return other
      ? [column, other].sort(
          (a, b) => Number(a.mostly(holdsClock)) - Number(b.mostly(holdsClock)) || a.place - b.place,
        )
      : [column];
  }

  /** `Start date` is then never read without `Start time`. */
  private hasOwnClock(date: Column): boolean {
    return this.clocks.some((clock) => sideOf(clock.words) && this.ownDate(clock) === date);
  }

  /** A time of day with its own date, or else with the date of the whole row. */
  private dated(clock: Column): When {
    const rank = (date: Column): number =>
      date.says(Words.DATE) ? 2 : Number(!sideOf(date.words) || date.says(Words.STARTS));
    // A timestamp needs no time of day, unless a header says that this is the start's.
    const mayTakeAnyDate =
      clock.says(Words.STARTS, Words.ARRIVES, Words.DEPARTS) ||
      clock.holds("ranges") ||
      !this.free.includes(clock);
    const [shared] = best(
      this.dates.filter(
        (date) => !date.isEmpty && ((mayTakeAnyDate && !sideOf(date.words)) || !date.mostly(holdsClock)),
      ),
      rank,
    );
    const date = this.ownDate(clock) ?? shared;
    return date ? [date, clock] : [clock];
  }

  private starts(): When[] {
    const hasRows = this.sample.rows.length > 0;
    const rowDate = this.free.find(({ key }) => key === "date");
    const dates = this.dates.filter(
      (date) => !date.isEmpty || !hasRows || (this.naming === "plain" && this.plain.start.includes(date)),
    );
    const alone = dates
      .filter((date) => !this.hasOwnClock(date))
      .map((date): When => {
        const takesRowDate = rowDate && this.plain.start.includes(date) && !/date|day|stamp/.test(date.key);
        return takesRowDate ? [rowDate, date] : this.withStandIn(date);
      });
    const withClock = this.clocks.map((clock) => this.dated(clock));
    return [
      ...alone,
      ...withClock.filter(([date, clock]) => (clock ? dates.includes(date!) : dates.length === 0)),
    ];
  }

  private ends(start: When): When[] {
    const others = (columns: Column[]): Column[] =>
      columns.filter((column) => !start.includes(column) && !column.holds("ranges"));
    const hasClock = start.some((column) => isClockColumn(column) || column.mostly(holdsClock));
    const onRight = others(this.clocks).filter(({ place }) => place > start.at(-1)!.place);
    const clocks = (onRight.length > 0 ? onRight : others(this.clocks)).flatMap((clock): When[] => {
      const date = this.ownDate(clock);
      if (date && !start.includes(date)) return [[date, clock]];
      if (start.length === 1 && !isClockColumn(start[0]!) && clock.mostly((cell) => /^\d+$/.test(cell)))
        return [];
      if (!sideOf(clock.words) && clock.place !== start.at(-1)!.place + 1) return [];
      return hasClock || clock.isEmpty || this.plain.end.includes(clock) ? [[clock]] : [];
    });
    const ends = [
      ...others(this.dates)
        .filter((date) => !this.hasOwnClock(date))
        .map((date) => this.withStandIn(date)),
      ...clocks,
    ];
    return this.naming === "plain"
      ? ends.filter((end) => end.some((column) => this.plain.end.includes(column) || column.says(Words.DUE)))
      : ends;
  }

  private wordRank(column: Column, side: Side, wasOpened = false): number {
    const [own, other] = side === "start" ? [Words.STARTS, Words.ENDS] : [Words.ENDS, Words.STARTS];
    // What was opened is over when it is closed. What was planned to start is planned to be over when it is due.
    const ranks: [RegExp, number][] =
      side === "start"
        ? [
            [Words.DATE, DATED],
            [Words.MOMENT, ONLY_DATE],
            [Words.CREATED, 40],
          ]
        : [
            [Words.CLOSED, wasOpened ? 50 : 45],
            [Words.DUE, wasOpened ? 45 : 50],
          ];
    if (this.plain[side].includes(column)) return PLAIN;
    if (column.says(Words.ASIDE)) return 0;
    const rank = column.says(own)
      ? NAMED
      : column.says(Words.ARRIVES, Words.DEPARTS)
        ? TRAVEL
        : ranks.find(([pattern]) => column.says(pattern))?.[1];
    if (rank === undefined) return column.says(other) ? 0 : UNNAMED;
    if (column.isEmpty && side === "end" && !(rank === NAMED && /date|time|at$|end$/.test(column.key)))
      return rank / 2;
    return column.says(Words.NOT_A_TIME) || (column.says(Words.BREAK) && this.hasShift) ? DOUBTFUL : rank;
  }

  /** A date counts for more with a time of day that its header calls one. */
  private rankOf(when: When, side: Side, wasOpened = false): number {
    const [first, second] = when.map((column) => this.wordRank(column, side, wasOpened));
    if (second === undefined) return first!;
    const isNamed = second > DOUBTFUL || when[1]!.holds("ranges") || when[1]!.says(Words.MOMENT);
    return second === 0 ? 0 : Math.max(first!, second) + (isNamed ? 3 : -3);
  }

  private startRank(start: When): number {
    if (this.options.columns.start) return STATED;
    const rank = this.rankOf(start, "start");
    const isOnlyDate = this.dates.length === 1 && rank > 0 && rank <= UNNAMED + 3;
    return isOnlyDate ? ONLY_DATE + rank - UNNAMED : rank;
  }

  /** `Planned end` goes with `Planned start`, and with no other start. */
  private endRank(start: When, end: When): number {
    if (this.options.columns.end) return STATED;
    const rank = this.rankOf(
      end,
      "end",
      start.some((column) => column.says(Words.CREATED)),
    );
    const [side, subject] = [sideOf(end.at(-1)!.words), subjectOf(end)];
    if (rank <= DOUBTFUL) return rank;
    if (side && start.some(({ words }) => sideOf(words) === side && rank < NAMED)) return UNNAMED;
    const hasOwnStart = [...this.dates, ...this.clocks].some(
      (column) =>
        !end.includes(column) &&
        !start.includes(column) &&
        column.says(Words.STARTS) &&
        subject !== "" &&
        subjectOf([column]) === subject,
    );
    if (subject === subjectOf(start)) return rank + 4;
    return hasOwnStart ? UNNAMED : rank;
  }

  private lengthRank(column: Column): number {
    if (this.options.columns.duration) return STATED;
    if (column.says(Words.NOT_A_LENGTH, Words.BREAK) || column.header.includes("Σ")) return 0;
    const rank = LENGTH_RANKS[Words.DURATIONS.findIndex((pattern) => column.says(pattern))] ?? UNNAMED;
    return column.isEmpty ? rank - 7 : rank;
  }

  lengths(): Column[] {
    const stated = this.options.columns.duration?.map((name) => this.sample.named(name)[0]!);
    const isLength = (column: Column): boolean =>
      column.isEmpty
        ? this.lengthRank(column) > DOUBTFUL
        : column.holds("lengths") &&
          !column.says(Words.ID, ...Words.DATE_PARTS) &&
          (!sideOf(column.words) || column.says(Words.DURATIONS[0]!));
    return stated ?? this.free.filter(isLength).toSorted((a, b) => this.lengthRank(b) - this.lengthRank(a));
  }

  private readingsFrom(start: When, allLengths: Column[]): Reading[] {
    const { columns } = this.options;
    const [last, startRank] = [start.at(-1)!, this.startRank(start)];
    const reading = (end: When, length: Column | undefined, rank: number): Reading => ({
      start,
      end,
      length,
      laterPairs: this.pairsAfter(start, end),
      ranks: [startRank, rank],
      order:
        end.length === 0
          ? 0
          : end.at(-1)!.place - last.place === end.length
            ? 2
            : Math.sign(end[0]!.place - last.place),
    });
    const lengths = allLengths.filter((column) => !start.includes(column));
    const checker = (end: When): Column | undefined =>
      lengths.find((column) => !end.includes(column) && this.lengthRank(column) > DOUBTFUL);
    const statedEnd = this.stated("end");
    if (statedEnd?.[0]!.length) return [reading(statedEnd[0], checker(statedEnd[0]), STATED)];
    if (last.holds("ranges") && !statedEnd) return [reading([last], checker([]), NAMED)];
    const found = statedEnd ? [] : this.ends(start);
    const ends = columns.duration?.length
      ? found.filter((end) => end.some((column) => this.plain.end.includes(column)))
      : found;
    const named =
      this.naming !== "entries" || statedEnd
        ? lengths.filter((column) => this.lengthRank(column) > DOUBTFUL)
        : lengths;
    return [
      ...best(ends, (end) => this.endRank(start, end) + Number(end[0]!.place === last.place + 1)).map((end) =>
        reading(end, checker(end), this.endRank(start, end) + (columns.duration?.length ? STATED : 0)),
      ),
      ...named.slice(0, MOST_OF_A_KIND).map((length) => reading([], length, this.lengthRank(length))),
      ...(columns.duration?.length
        ? []
        : [reading([], undefined, this.naming !== "entries" || statedEnd ? DOUBTFUL + 1 : -1)]),
    ];
  }

  /** A log of plays has only an end and a length. */
  private readingsBack(lengths: Column[]): Reading[] {
    const { start } = this.options.columns;
    if (start ? start.length > 0 : this.starts().some((when) => this.rankOf(when, "start") > 0)) return [];
    const ends = this.stated("end") ?? best(this.starts(), (when) => this.rankOf(when, "end"));
    return ends
      .filter((end) => end.length > 0)
      .flatMap((end) =>
        lengths.slice(0, MOST_OF_A_KIND).map((length): Reading => ({
          start: [],
          end,
          length,
          laterPairs: [],
          ranks: [start ? STATED : ONLY_DATE, this.lengthRank(length)],
          order: 0,
        })),
      );
  }

  /** The times to the right of a start and its end, two by two. Unless asked for, only those with like headers. */
  private pairsAfter(start: When, end: When): [Column, Column][] {
    const { pairs, columns } = this.options;
    const [first, second] = [start.at(-1)!, end.at(-1)];
    if (end.length !== 1 || first === second || (pairs ?? (columns.end ? "FIRST" : "ALL")) === "FIRST")
      return [];
    const kind = isClockColumn(first) ? this.clocks : this.dates;
    const rest = [...this.clocks, ...this.dates]
      .filter(
        (column) =>
          column.place > second!.place &&
          (kind.includes(column) || column.isEmpty) &&
          !start.includes(column),
      )
      .sort((a, b) => a.place - b.place);
    const stem = ({ words }: Column): string =>
      words.replace(/\d+|\b(?:am|pm|morning|afternoon|evening|i+|extra)\b/g, "").trim();
    const isLike = (one: Column, other: Column): boolean =>
      stem(one) === stem(other) ||
      (kind === this.clocks &&
        !one.says(Words.BREAK) &&
        !!sideOf(one.words) &&
        sideOf(one.words) === sideOf(other.words));
    return rest
      .flatMap((column, index): [Column, Column][] => (index % 2 === 1 ? [[rest[index - 1]!, column]] : []))
      .filter(([from, to]) =>
        pairs === "ALL"
          ? !from.says(Words.NOT_A_LENGTH) && !to.says(Words.NOT_A_LENGTH, ...Words.DURATIONS.slice(0, 2))
          : isLike(from, first) && isLike(to, second!),
      );
  }
}

export function readingsOf(
  sample: Sample,
  options: ImportOptions,
  naming: Naming,
): { readings: Reading[]; lengths: Column[] } {
  const finder = new ReadingFinder(sample, options, naming);
  return { readings: finder.find(), lengths: finder.lengths() };
}

export function columnsIn({ start, end, length, laterPairs }: Reading): Column[] {
  return [...start, ...end, ...(length ? [length] : []), ...laterPairs.flat()];
}

/** The file has times of day, and no date for them. */
export function isDateless({ start }: Reading): boolean {
  return start.length === 1 && !start[0]!.isEmpty && isClockColumn(start[0]!);
}

export function startsOnClock({ start }: Reading): boolean {
  return start.length !== 1 || start[0]!.mostly(holdsClock);
}

export function isOpen({ end, length }: Reading): boolean {
  return end.length === 0 && length === undefined;
}

/** `"Date" and "In" to "Out"` */
export function describe({ start, end, length, laterPairs }: Reading): string {
  const names = (when: When): string =>
    when.map(({ header, place }) => quote(header || `#${place + 1}`)).join(" and ");
  if (start.length === 0) return `${names([length!])} before ${names(end)}`;
  if (end.length === 0) return `${names(start)}, ${length ? `for ${names([length])}` : "with no end"}`;
  if (end[0] === start.at(-1)) return `the ranges in ${names(end)}`;
  return [[start, end], ...laterPairs.map(([from, to]) => [[from], [to]])]
    .map(([from, to]) => `${names(from!)} to ${names(to!)}`)
    .join(", then ");
}
