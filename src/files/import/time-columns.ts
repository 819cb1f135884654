/** Which columns the cells allow to be a start or an end, alone or as a date with a time of day. */
import { ATTRIBUTE_PREFIX, EXACT_HEADERS } from "../export-columns";
import { type Row, isFilled } from "../table";
import { holdsClock } from "./cell-shapes";
import * as Words from "./header-words";
import type { ImportOptions } from "./options";
import { type Naming, type When, isClockColumn } from "./reading";
import type { Column, Sample } from "./sample";

export type Side = "start" | "end";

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

export const subjectOf = (when: When): string =>
  Words.subjectOf(when.findLast(({ words }) => sideOf(words))?.words ?? "");

/** `0:45` under `Duration` is a length, and so most likely is a column that never reaches six o'clock. */
export function mayBeTimeOfDay(column: Column): boolean {
  if (sideOf(column.words) || column.says(Words.MOMENT) || column.holds("ranges")) return true;
  return (
    !column.says(...Words.DURATIONS.slice(0, 2), Words.NOT_A_LENGTH, Words.BREAK) &&
    column.cells.some((cell) => parseInt(cell) >= 6 || /[ap]m/i.test(cell))
  );
}

/** As `Fecha retiro` and `Hora retiro` do, though nobody here knows what a retiro is. */
export function sharesSubject(date: Column, clock: Column): boolean {
  const subject = Words.subjectOf(date.words);
  return subject !== "" && date.words !== clock.words && subject === Words.subjectOf(clock.words);
}

export class TimeColumns {
  /** Those that the caller has given no use. */
  readonly free: Column[];
  readonly dates: Column[];
  readonly clocks: Column[];
  readonly plain: Record<Side, Column[]>;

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
  }

  stated(side: Side): When[] | undefined {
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
    const plainDates = this.dates.filter((date) => !date.mostly(holdsClock));
    if (!side)
      return (
        plainDates.find((date) => sharesSubject(date, clock)) ??
        plainDates.find(({ place }) => place === clock.place - 1)
      );
    const isBare = clock.mostly((cell) => /^\d+$/.test(cell));
    const alike = this.dates.filter(
      (date) => sideOf(date.words) === side && !(isBare && date.mostly(holdsClock)),
    );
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
    return this.clocks.some(
      (clock) => (sideOf(clock.words) ?? sharesSubject(date, clock)) && this.ownDate(clock) === date,
    );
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
    const isLent = (date: Column): boolean =>
      !date.isEmpty && (!date.mostly(holdsClock) || (mayTakeAnyDate && !sideOf(date.words)));
    const [shared] = this.dates.filter(isLent).sort((a, b) => rank(b) - rank(a));
    const date = this.ownDate(clock) ?? shared;
    return date ? [date, clock] : [clock];
  }

  starts(): When[] {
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

  ends(start: When): When[] {
    const others = (columns: Column[]): Column[] =>
      columns.filter((column) => !start.includes(column) && !column.holds("ranges"));
    const hasClock = start.some((column) => isClockColumn(column) || column.mostly(holdsClock));
    const onRight = others(this.clocks).filter(({ place }) => place > start.at(-1)!.place);
    const clocks = (onRight.length > 0 ? onRight : others(this.clocks)).flatMap((clock): When[] => {
      const date = this.ownDate(clock);
      if (date && !start.includes(date)) return [[date, clock]];
      // Beside a timestamp, `From` and `To` with bare numbers are stations or floors.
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

  /** The times to the right of a start and its end, two by two. Unless asked for, only those with like headers. */
  pairsAfter(start: When, end: When): [Column, Column][] {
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
