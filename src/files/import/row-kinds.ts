/** Tells the rows that hold an interval from totals, days off and notes, and fills in a date that is written once. */
import { type Row, isFilled } from "../table";
import {
  holdsClock,
  holdsDate,
  isDayNumber,
  isNoTime,
  isPlaceholder,
  isTotalLabel,
  mayBeYearless,
  mentionsTotal,
} from "./cell-shapes";
import { DATE, STARTS } from "./header-words";
import { type LengthFormat, secondsIn } from "./lengths";
import type { Reading } from "./readings";
import type { Column, Sample } from "./sample";

export type Skipped = "totals" | "dayOff" | "note";

const DAY = 86_400;
/** A day's number, alone or with its month's. Among whole dates it is more likely a sum. */
const isShortDate = (cell: string): boolean => isDayNumber(cell) || /^\d\d?[.-]\d\d?$/.test(cell);
const hasDigit = (cell: string): boolean => /\p{Nd}/u.test(cell);
const isAboveZero = (cell: string): boolean => /[^\P{Nd}0]/u.test(cell);
const isDitto = (cell: string): boolean => /^(?:|["“”〃]|''|idem|ditto)$/i.test(cell);

/** It must see the rows in order. */
export class RowKinds {
  private readonly date: Column;
  /** The start's time of day, and all the ends and later starts. */
  private readonly times: Column[];
  /** The date is the day's, and not the interval's own start. So a day may have no interval, or several. */
  private readonly isDaily: boolean;
  private readonly hasShortDates: boolean;
  private dateAbove = "";
  private isInTotals = false;
  private previous = Infinity;

  constructor(
    private readonly sample: Sample,
    private readonly reading: Reading,
    private readonly format: LengthFormat,
    /** Where a row says what it is. One that does so and has no times is at fault, and is no note. */
    private readonly titles: readonly Column[] = [],
    isByName = false,
  ) {
    const { start, end, laterPairs } = reading;
    const [date, ...times] = [...start, ...end, ...laterPairs.flat()];
    this.date = date!;
    this.times = times;
    this.hasShortDates = date!.mostly(isShortDate);
    this.isDaily =
      start.length > 1
        ? !(end.length > 1 && (isByName || date!.says(STARTS)))
        : start.length > 0 &&
          end.every(({ isEmpty }) => isEmpty) &&
          !!reading.length &&
          !date!.mostly(holdsClock) &&
          !date!.says(STARTS);
  }

  take(row: Row): Row | Skipped {
    const followsGap = row.number > this.previous + 1;
    this.previous = row.number;
    if (row.problem) return row;
    const date = this.cellOf(row, this.date);
    if (!this.isDate(date)) return this.undated(row, date, followsGap);
    this.isInTotals = false;
    this.dateAbove = date;
    return this.isDaily ? this.ofDay(row) : row;
  }

  private isDate(cell: string): boolean {
    if (/^\d{4}-\d\d|^\d{5}/.test(cell) || holdsDate(cell)) return true;
    return mayBeYearless(cell)
      ? !/^week/i.test(cell) && !mentionsTotal(cell)
      : this.hasShortDates && isShortDate(cell);
  }

  private cellOf({ cells }: Row, column: Column | undefined): string {
    const cell = column && cells[column.place]?.trim();
    return cell === undefined || isNoTime(cell) ? "" : cell;
  }

  private ofDay(row: Row): Row | Skipped {
    if (this.times.some((column) => isAboveZero(this.cellOf(row, column)))) return row;
    const length = this.cellOf(row, this.reading.length);
    // A word in place of the hours, such as "sick", is none. An error of a formula may stand for some.
    if (!isAboveZero(length))
      return [length, ...this.times.map((column) => this.cellOf(row, column))].some((cell) =>
        cell.startsWith("#"),
      )
        ? row
        : "dayOff";
    const texts = row.cells.filter((cell, place) => place !== this.date.place && /\p{L}/u.test(cell));
    return texts.some((cell) => isTotalLabel(cell.trim()) && (texts.length === 1 || /[ :]/.test(cell)))
      ? "totals"
      : row;
  }

  private undated(row: Row, date: string, followsGap: boolean): Row | Skipped {
    const { start, length: lengthColumn } = this.reading;
    const filled = row.cells
      .filter((cell) => isFilled(cell) && !isPlaceholder(cell))
      .map((cell) => cell.trim());
    const times = this.times.map((column) => this.cellOf(row, column));
    if (start.length > 1 && holdsDate(times[0]!)) return row;
    const isHeading = !filled.some(hasDigit);
    // A table of totals opens with a heading, after a gap or with a header of the data.
    const repeatsHeader = date !== "" && date === this.date.header.trim();
    this.isInTotals ||=
      isHeading &&
      (filled.some((cell) => this.sample.headers.includes(cell)) ||
        (followsGap && filled.some((cell) => /total|summary/i.test(cell))));
    const mayFillIn = this.isDaily && isDitto(date) && this.dateAbove !== "";
    if (
      mayFillIn &&
      start.length > 1 &&
      isAboveZero(times[0]!) &&
      (!this.isInTotals || times.slice(1).some(hasDigit))
    )
      return this.withDateAbove(row);
    if (this.isInTotals || repeatsHeader) return "totals";
    if (
      filled.some(isTotalLabel) &&
      (!hasDigit(date) || filled.length <= 2 || isTotalLabel(date)) &&
      !/^\d{4}$/.test(date)
    )
      return "totals";

    const length = this.cellOf(row, lengthColumn);
    const texts = filled.filter((cell) => !/^[^\p{L}]*\d[\d\s.,:hmsd]*$/u.test(cell));
    if (hasDigit(length) && !hasDigit(date) && !times.some(isAboveZero)) {
      // A row of bare sums has no start, and no word to say what it is.
      if (texts.length === 0 || mentionsTotal(date)) return "totals";
      const isTask =
        this.titles.length === 0 || this.titles.some((column) => this.cellOf(row, column) !== "");
      if (mayFillIn && start.length === 1 && isTask && !(secondsIn(length, this.format)! > DAY))
        return this.ofDay(this.withDateAbove(row));
      if (texts.some(mentionsTotal)) return "totals";
    }
    if (times.some(isAboveZero) || isAboveZero(length) || /^\p{Nd}/u.test(date)) return row;
    if (
      date === "" &&
      this.sample.columns.some((column) => column.says(DATE) && holdsDate(this.cellOf(row, column)))
    )
      return "dayOff";
    const isTitled = this.titles.some((column) => this.cellOf(row, column) !== "");
    return isTitled || (hasDigit(date) && filled.length > 1) ? row : "note";
  }

  private withDateAbove(row: Row): Row {
    const cells = [...row.cells];
    while (cells.length < this.date.place) cells.push("");
    cells[this.date.place] = this.dateAbove;
    return { ...row, cells };
  }
}
