/** The start and the end of one row, as text that a reader takes. */
import { withPlainDigits } from "../../parse/language/digits";
import { readDuration } from "../../parse/lengths/length";
import type { TimeReader } from "../../parse/time-reader";
import { TimediffError, badInput, quote } from "../../time/errors";
import { Instant } from "../../time/instant";
import { WallTime } from "../../time/wall-time";
import { UTC, type Zone } from "../../time/zones/zone";
import type { Warnings } from "../table";
import { isPlaceholder, isTimeOfDay } from "./cell-shapes";
import type { Columns } from "./columns";
import { unitIn, wordsOf } from "./header-words";
import type { ImportOptions } from "./options";
import { dotsAsSlashes } from "./survey";

type End = "start" | "end";
type Parts = [date: string, time: string];

/** The usual cells, which need not be read twice. Four digits elsewhere may be an offset. */
const PLAINLY_DATED = /^(?:\d\d?[-/.]\d\d?[-/.])?\d{4}/;
const DECIMAL_COMMA = /^\d+,\d+$/;
const UNIT_WORDS = { DAYS: "d", HOURS: "h", MINUTES: "m", SECONDS: "s", MILLISECONDS: "ms" };

function joined([date, time]: Parts): string {
  if (date === "" || time === "") return date + time;
  // Excel keeps a time of day as a fraction of a day.
  if (/^\d+$/.test(date) && /^0(?:\.\d+)?$/.test(time)) return date + time.slice(1);
  // A date column often carries a midnight that means nothing.
  return `${date.replace(/[ T](?:0?0:00(?::00)?|12:00(?::00)? AM)$/, "").replace(/^(\d{4})(\d\d)(\d\d)$/, "$1-$2-$3")} ${time}`;
}

export class RowTimes {
  private readonly isUtc: Record<End, boolean>;
  private readonly durationHeader: string;
  private readonly unit: string | undefined;

  constructor(
    private readonly columns: Columns,
    private readonly reader: TimeReader,
    options: ImportOptions,
    private readonly hasMonthFirstDots: boolean,
    private readonly warnings: Warnings,
  ) {
    const { headers, places } = columns;
    const saysUtc = (end: End): boolean =>
      places[end].some((place) => /\b(?:utc|gmt)$/.test(wordsOf(headers[place]!)));
    this.isUtc = { start: saysUtc("start"), end: saysUtc("end") };
    this.durationHeader = headers[places.duration[0] ?? -1] ?? "";
    const unit = options.durationUnit ?? unitIn(this.durationHeader);
    this.unit = unit && UNIT_WORDS[unit];
  }

  /** The end is null for an open interval. */
  read(
    textAt: (place: number | undefined) => string,
    zone: Zone | undefined,
  ): { start: string; end: string | null } {
    const startParts = this.parts(textAt, "start");
    const start = this.whole(joined(startParts), "start", textAt, zone);
    if (start === "") throw badInput("The start is empty. Every interval needs one.", "start");
    const [endDate, endTime] = this.parts(textAt, "end");
    if (endDate === "" && endTime !== "")
      return { start, end: this.endOnStartsDay(start, startParts, endTime, zone) };
    const end = this.whole(joined([endDate, endTime]), "end", textAt, zone);
    return { start, end: end || this.endByDuration(this.cellOf(textAt(this.columns.places.duration[0]))) };
  }

  private cellOf(text: string): string {
    return this.reader.language ? withPlainDigits(text.trim()) : text.trim();
  }

  /** The date and the time of day, from one column or two. */
  private parts(textAt: (place: number) => string, end: End): Parts {
    const [first = "", second = ""] = this.columns.places[end].map((place) => {
      const value = this.cellOf(textAt(place));
      if (isPlaceholder(value)) return "";
      // A serial number beside a time of day is read by itself first.
      if (/^\d{5}$/.test(value) && isTimeOfDay(this.cellOf(textAt(this.columns.places[end][1]!))))
        return this.reader.time(value, UTC, end).wall.toString().slice(0, 10);
      return DECIMAL_COMMA.test(value)
        ? value.replace(",", ".")
        : this.hasMonthFirstDots
          ? dotsAsSlashes(value)
          : value;
    });
    if (second === "") return isTimeOfDay(first) ? ["", first] : [first, ""];
    // The "time" column may hold a whole timestamp, which needs no date beside it.
    return /\d{4}-\d\d-\d\d|\d[/.]\d+[/.]\d{4}/.test(second) ? [second, ""] : [first, second];
  }

  private whole(
    text: string,
    end: End,
    textAt: (place: number | undefined) => string,
    zone: Zone | undefined,
  ): string {
    if (text === "") return text;
    // "9:00" would fall on the day of the import, and Excel's "Mar-24" on the 24th of March in its year.
    const lacks = PLAINLY_DATED.test(text) ? undefined : this.reader.recognise(text, end)?.reading.lacks;
    if (lacks)
      throw badInput(
        `${quote(text)} has no ${lacks === "year" ? "year" : "date"}. Write the whole date.`,
        end,
      );
    const exact = textAt(this.columns.exact[end]);
    return exact !== "" && this.showsAs(exact, text, zone ?? UTC) ? exact : this.inHeadersZone(text, end);
  }

  /** The exact column counts only while the date cell beside it has not been edited. */
  private showsAs(exact: string, cell: string, zone: Zone): boolean {
    const { seconds, nanos } = this.reader.instant(exact, zone, "start");
    return (
      WallTime.at(new Instant(seconds, nanos - (nanos % 1_000_000)), zone).toString() ===
      cell.replace(" ", "T")
    );
  }

  private inHeadersZone(text: string, end: End): string {
    if (!this.isUtc[end] || /^[\d.]+$/.test(text) || this.reader.recognise(text, end)?.reading.ownZone)
      return text;
    return `${text} UTC`;
  }

  /** With one date for both times, an end before the start is on the next day. */
  private endOnStartsDay(
    start: string,
    [date, time]: Parts,
    endTime: string,
    zone: Zone | undefined,
  ): string {
    if (time === "" && !/\d:\d/.test(date))
      throw badInput(`${quote(endTime)} has no date. Write the whole date.`, "end");
    const begins = this.reader.time(start, this.isUtc.start ? UTC : zone, "start");
    const onDay = (days: number): string =>
      this.inHeadersZone(
        `${begins.wall
          .onDay(begins.wall.epochDay + days)
          .toString()
          .slice(0, 10)} ${endTime}`,
        "end",
      );
    const sameDay = time === "" ? onDay(0) : this.inHeadersZone(joined([date, endTime]), "end");
    if (!this.reader.instant(sameDay, begins.zone, "end").isBefore(begins.instant)) return sameDay;
    this.warnings.add(
      "END_ON_NEXT_DAY",
      `An end that is earlier than its start, such as ${quote(endTime)} after ${quote(start)}, was put on the next day.`,
    );
    return onDay(1);
  }

  private endByDuration(cell: string): string | null {
    const hasEndColumn = this.columns.places.end.length > 0;
    // A timer that is still running has no end, and a duration of zero.
    if (cell === "" || isPlaceholder(cell) || (hasEndColumn && !/[1-9]/.test(cell))) return null;
    if (!/^[\d.,]+$/.test(cell)) {
      if (/\d[dw]\b/.test(cell) && /spent|logged|worked/i.test(this.durationHeader))
        this.warnings.add(
          "WHOLE_DAYS",
          `In ${quote(cell)} a day is 24 hours and a week 7 days. A tracker may have meant working days.`,
        );
      return this.after(
        /(?<![h:])\bmm?:ss/i.test(this.durationHeader) && /^\d\d?:\d\d$/.test(cell)
          ? `0:${cell.padStart(5, "0")}`
          : cell.replace(/(?<=\d),(?=\d)/, "."),
      );
    }
    if (this.unit === undefined && /[1-9]/.test(cell)) {
      if (!hasEndColumn) throw badInput(`${quote(cell)} has no unit. Set durationUnit.`, "duration");
      this.warnings.add(
        "NO_END",
        `Rows with no end are saved as open, since ${quote(this.durationHeader)} has no unit. Set durationUnit to use it.`,
      );
      return null;
    }
    if (/^[1-9]\d{0,2},\d{3}$/.test(cell) && this.unit !== "h")
      throw new TimediffError(
        "AMBIGUOUS_TIME",
        `The comma in ${quote(cell)} could mark thousands or decimals. Write the number without it.`,
        "duration",
      );
    // A spreadsheet writes 20 minutes as 0.333333333333333 hours, which is finer than a nanosecond.
    const amount = cell.replace(",", ".");
    if (!/\.\d{7}/.test(amount) || this.unit === "s")
      return this.after(`${amount.replace(/(\.\d{9})\d+$/, "$1")}${this.unit ?? "s"}`);
    return this.after(
      `${Math.round(Number(amount) * { d: 86_400_000, h: 3_600_000, m: 60_000, ms: 1 }[this.unit as "h"])}ms`,
    );
  }

  private after(length: string): string {
    const { months, days, nanos, hasNegativePart } = readDuration(length, this.reader.meter, "duration");
    if (hasNegativePart) throw badInput(`The duration ${quote(length)} is negative.`, "duration");
    return `start+${months}mo${days}d${nanos}ns`;
  }
}
