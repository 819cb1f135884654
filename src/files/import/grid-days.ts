/** The days that stand side by side over a grid: dates, numbers in a month, or weekdays. */
import { weekdayOf } from "../../time/calendar";
import { badInput } from "../../time/errors";
import type { Row } from "../table";
import { holdsDate, isDayNumber, mayBeYearless } from "./cell-shapes";
import { ENDS, STARTS, keyOf, wordsOf } from "./header-words";

const DAY_MS = 86_400_000;

const isDay = (cell: string): boolean =>
  holdsDate(cell) || (mayBeYearless(cell) && !/^\p{L}+\.? \d+$/u.test(cell));

/** Hours do not count up like this by chance. */
const SHORTEST_RUN = 7;

/** `1`, `2`, `3` and on, with no month. */
function dayNumbersIn(cells: readonly string[]): Map<number, string> {
  const follows = (at: number): boolean =>
    isDayNumber(cells[at] ?? "") &&
    (parseInt(cells[at]!) === parseInt(cells[at - 1]!) + 1 ||
      (parseInt(cells[at]!) === 1 && parseInt(cells[at - 1]!) >= 28));
  const first = cells.findIndex(
    (cell, place) =>
      isDayNumber(cell) &&
      Array.from({ length: SHORTEST_RUN - 1 }, (_, step) => place + step + 1).every(follows),
  );
  const days = new Map<number, string>();
  for (let [place, month] = [first, "this"]; isDayNumber(cells[place] ?? ""); place++) {
    if (place > first && parseInt(cells[place]!) === 1) month = "next";
    days.set(place, `${parseInt(cells[place]!)} of ${month} month`);
  }
  return days;
}

/** A row of days. After a whole ISO date, the next days may be given by their numbers alone. */
export function daysIn({ cells }: Row): Map<number, string> {
  const days = new Map<number, string>();
  for (const [place, cell] of cells.entries()) {
    const before =
      /^\d\d?$/.test(cell) && days.has(place - 1) ? Date.parse(`${days.get(place - 1)}T00:00Z`) : NaN;
    const next = new Date(before + DAY_MS);
    if (isDay(cell.trim())) days.set(place, cell.trim());
    else if (next.getUTCDate() === Number(cell)) days.set(place, next.toISOString().slice(0, 10));
  }
  return days.size > 1 ? days : dayNumbersIn(cells);
}

const LANGUAGES = "en de fr es pt it nl sv da nb fi pl cs tr ru uk ja zh ko".split(" ");
let weeks: string[][] | undefined;

/** Each language's weekdays from Monday, which 1 January 2024 was. */
function weekdayNames(): string[][] {
  return (weeks ??= LANGUAGES.map((language) => {
    const format = new Intl.DateTimeFormat(language, { weekday: "long", timeZone: "UTC" });
    return Array.from({ length: 7 }, (_, day) => keyOf(format.format(Date.UTC(2024, 0, 1 + day))));
  }));
}

/** The places of five to seven weekdays in a run, written out or cut short, and their numbers. */
function weekdaysIn({ cells }: Row): Map<number, number> {
  const keys = cells.slice(0, 50).map(keyOf);
  for (const names of keys.length > 5 ? weekdayNames() : [])
    for (const first of keys.keys()) {
      const isAt = (place: number, day: number): boolean =>
        (keys[place]?.length ?? 0) > 1 && names[day % 7]!.startsWith(keys[place]!);
      const [run, day] = [new Map<number, number>(), names.findIndex((_, each) => isAt(first, each))];
      while (day >= 0 && run.size < 7 && isAt(first + run.size, day + run.size))
        run.set(first + run.size, (day + run.size) % 7);
      if (run.size >= 5) return run;
    }
  return new Map();
}

const isoDayOf = (cell = ""): number =>
  Date.parse(`${/^\d{4}-\d\d-\d\d(?=$|[T ]00:00)/.exec(cell.trim())?.[0]}T00:00Z`) / DAY_MS;

/** Follows a grid's rows in order, since each week may bring its own days. */
export class GridDays {
  /** By place. A day is empty if nothing says which it is. */
  days: Map<number, string>;
  readonly labelCount: number;

  private constructor(
    private readonly header: Row,
    private readonly weekdays = new Map<number, number>(),
    /** Under weekdays, the column whose date says which week a row is of. */
    readonly weekPlace?: number,
  ) {
    this.days = weekdays.size > 0 ? this.daysOfWeek(NaN) : daysIn(header);
    [this.labelCount = 0] = this.days.keys();
  }

  static under(header: Row, below: readonly Row[]): GridDays | undefined {
    const dated = new GridDays(header);
    if (dated.days.has(dated.labelCount + 1)) return dated;
    const first = below.slice(0, 3).find(({ cells }) => cells.some(holdsDate));
    const place = first?.cells.findIndex((cell) => !Number.isNaN(isoDayOf(cell))) ?? -1;
    // With a second date, the weekdays say when something repeats between the two.
    if (place < 0 || first!.cells.filter(holdsDate).length > 1) return undefined;
    const grid = new GridDays(header, weekdaysIn(header), place);
    return grid.weekdays.size > 0 && place < grid.labelCount ? grid : undefined;
  }

  /** Whether the row is a further header, whose days now hold. */
  takeHeader(row: Row): boolean {
    const days = daysIn(row);
    if (days.size > 1) this.days = days;
    return days.size > 1;
  }

  /** A row with no date of its own is of the week above. */
  takeWeek({ cells }: Row): void {
    const cell = cells[this.weekPlace ?? -1] ?? "";
    if (/\d/.test(cell)) this.days = this.daysOfWeek(isoDayOf(cell));
  }

  private daysOfWeek(date: number): Map<number, string> {
    const words = wordsOf(this.header.cells[this.weekPlace!] ?? "");
    const own = weekdayOf(date);
    const ownPlace = [...this.weekdays].find(([, weekday]) => weekday === own)?.[0] ?? NaN;
    const stepTo = (place: number, weekday: number): number =>
      ENDS.test(words)
        ? -((own - weekday + 7) % 7)
        : STARTS.test(words)
          ? (weekday - own + 7) % 7
          : place - ownPlace;
    return new Map(
      [...this.weekdays].map(([place, weekday]) => [
        place,
        new Date((date + stepTo(place, weekday)) * DAY_MS).toJSON()?.slice(0, 10) ?? "",
      ]),
    );
  }
}

/** A row of the reshaped table, which is at fault if its day is not known. */
export function rowOfDay(number: number, day: string, cells: string[]): Row {
  if (day !== "") return { number, cells };
  const cause =
    'Its week is not known. Give it a date such as 2025-03-03, under "Week starting" or "Week ending".';
  return { number, cells, problem: badInput(cause) };
}
