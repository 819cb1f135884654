/** What one pass over the rows finds that a person should be told. */
import { hash } from "node:crypto";
import { type Scope, inWords } from "../../database/scope";
import { weekdayOf } from "../../time/calendar";
import { quote } from "../../base/errors";
import { WEEKDAY_NUMBERS } from "../../time/names";
import { WallTime } from "../../time/wall-time";
import { zoneNamed } from "../../time/zones/lookup";
import { isOurHeader } from "../export-columns";
import type { Row } from "../table";
import { type Fit, isClose, isTolerable } from "./guess/agreement";
import { breaksBeside } from "./guess/columns";
import type { Guess } from "./guess/guess";
import { otherReadings } from "./guess/other-readings";
import { describe, isOpen } from "./guess/reading";
import type { Column } from "./guess/sample";
import { mayHaveTwelveHours } from "./guess/spelling";
import { agreementOf } from "./guess/trials";
import { attributeKeyOf } from "./read/labels";
import { roughSeconds, secondsIn } from "./read/lengths";
import { type Drafted, isStandIn } from "./read/read";
import type { Remarks } from "./read/remarks";
import { cellOf } from "./recipe";
import { type Doubt, IN_UTC, answerOf, oneOf } from "./refusal";
import { secondsOf } from "./summary";
import { OF_ROWS, type RaisedWarning, type RowCode, warningOf } from "./warnings";
import { PERSON } from "./words";

/** Enough to notice that rows repeat, without holding a digest of every row. */
const ALIKE_WATCHED = 20_000;
const YEAR_9999 = 253_370_678_400;
const ROWS_LISTED = 5;
const HOUR = 3600;

export class Findings {
  /** For each: the first rows that it is true of, how many there are, and a text from the first. */
  readonly found = new Map<keyof Remarks, { rows: number[]; count: number; text: string }>();
  /** The first row of each finding. */
  readonly firstRows = new Set<Row>();
  private readonly seen = new Set<string>();
  /** The lengths, weekdays and breaks that each row is checked against. */
  private readonly fit: Fit | undefined;
  private readonly weekdays: Column | undefined;
  private readonly breaks: Column[];
  /** Up to two values of each column that may say whose a row is, unless a token's scope checks it. */
  private readonly people = new Map<Column, Set<string>>();
  /** Even among times on a clock of 24 hours, `9:00` to `5:00` may end in the afternoon. */
  private hasLongNight = false;
  private wasNight = false;
  private disagreement: string | undefined;

  constructor(
    private readonly guess: Guess,
    private readonly scope: Scope,
  ) {
    const { sample, ownFit, bestFit, reading, recipe } = guess;
    const isWeekday = (cell: string): boolean => WEEKDAY_NUMBERS.has(cell.toLowerCase());
    this.fit = ownFit && bestFit && bestFit.agreement > ownFit.agreement ? bestFit : ownFit;
    this.breaks = reading.end.length > 0 ? breaksBeside(sample, reading, recipe.columns.break) : [];
    this.weekdays = sample.saying(/^(?:week ?)?day(?: of week)?$/).find((column) => column.mostly(isWeekday));
    for (const column of scope.isUnlimited ? [] : sample.columns) {
      const own = scope.own.find(({ key }) => key.toLowerCase() === attributeKeyOf(column).toLowerCase());
      const isChecked =
        own?.key === attributeKeyOf(column, recipe.settings) && recipe.attributes.includes(column);
      if ((own || column.says(PERSON)) && !isChecked) this.people.set(column, new Set());
    }
  }

  note(finding: keyof Remarks, row: number, text = ""): void {
    if (!this.found.has(finding)) this.found.set(finding, { rows: [], count: 0, text });
    const tally = this.found.get(finding)!;
    if (++tally.count <= ROWS_LISTED) tally.rows.push(row);
  }

  /** Whether an earlier entry has its title, start, end and person. */
  isRepeat({ draft: { title, start, end }, naming }: Drafted, row: Row): boolean {
    const { alike } = this.guess.options;
    if (naming !== "entry" || alike === "KEEP" || (!alike && this.seen.size >= ALIKE_WATCHED)) return false;
    const persons = this.guess.recipe.columns.person.map((column) => cellOf(row, column));
    const key = hash("sha1", JSON.stringify([title, start, end, persons]), "binary");
    if (this.seen.size < this.seen.add(key).size) return false;
    if (!alike) this.note("ALIKE_ROWS", row.number);
    return true;
  }

  /** A row that was read, and the intervals of it that are kept. */
  add(row: Row, all: readonly Drafted[], kept: readonly Drafted[], remarks: Remarks): void {
    const { weekdays, guess } = this;
    for (const { draft } of kept) {
      if (isStandIn(draft.start) || (draft.end?.seconds ?? 0) >= YEAR_9999) remarks.STAND_IN_TIMES = "";
      if (!draft.end) remarks.OPEN_INTERVALS = "";
      if (guess.sample.layout.isPaired && secondsOf(draft) > 16 * HOUR) remarks.LONG_PAIRS = "";
      this.hasLongNight ||= !!remarks.END_ON_NEXT_DAY && secondsOf(draft) > 12 * HOUR;
    }
    // After a night, the date above may be a day too early.
    if (remarks.dateFromAbove !== undefined && this.wasNight) remarks.DATES_FILLED_IN = "";
    this.wasNight = !!remarks.END_ON_NEXT_DAY || (this.wasNight && remarks.dateFromAbove !== undefined);
    const { start, timeZone } = all[0]!.draft;
    const weekday = weekdays && WEEKDAY_NUMBERS.get(cellOf(row, weekdays).toLowerCase());
    if (weekday !== undefined && weekday !== weekdayOf(WallTime.at(start, zoneNamed(timeZone)).epochDay))
      remarks.WEEKDAY_DISAGREES = weekdays!.header;
    if (remarks.byLength === undefined) this.checkLength(row, all, remarks);
    else if (/\d[dw]\b/.test(remarks.byLength) && guess.reading.length!.says(/spent|logged|worked/))
      remarks.WHOLE_DAYS = remarks.byLength;
    for (const [finding, text] of Object.entries(remarks)) {
      if (!this.found.has(finding as RowCode)) this.firstRows.add(row);
      this.note(finding as RowCode, row.number, text);
    }
    for (const [column, seen] of this.people)
      if (seen.size < 2 && cellOf(row, column)) seen.add(cellOf(row, column));
  }

  private checkLength(row: Row, all: readonly Drafted[], remarks: Remarks): void {
    const { fit } = this;
    const span = all.reduce((sum, { draft }) => sum + secondsOf(draft), 0);
    // A break may only repeat the gap between a row's two pairs, in hours or in minutes.
    const gap = secondsOf({ ...all[0]!.draft, end: all.at(-1)!.draft.end }) - span;
    const isInside = (cell: string): boolean =>
      /[1-9]|hour|min/.test(cell) && ![gap, gap * 60].some((each) => isClose(each, roughSeconds(cell)));
    const withBreak = this.breaks.find((column) => isInside(cellOf(row, column)));
    if (withBreak) remarks.UNUSED_BREAKS = withBreak.header;
    const cell = cellOf(row, fit?.column);
    const length = fit && !row.merged?.includes(fit.column.place) && secondsIn(cell, fit.format);
    if (!length || Number.isNaN(span)) return;
    // Once the breaks are out, none can explain a difference.
    const isNet = this.guess.recipe.columns.break.length > 0 && !withBreak && span - length > HOUR / 4;
    if (!isNet && isTolerable(span, length, !!withBreak, fit.format.durationUnit)) return;
    remarks.LENGTH_DISAGREES = fit.column.header;
    this.disagreement ??= `Row ${row.number} lasts ${Math.round(span / 36) / 100} hours, but has ${quote(cell)}`;
  }

  async *warnings(): AsyncIterable<RaisedWarning> {
    const { found, guess } = this;
    const { sample, options, reading, settings } = guess;
    const mayMeanIt =
      guess.file.format === "ics" || isOurHeader(sample.headers) || sample.layout.shapes[0] === "ALERTS";
    const pinned = (["year", "month", "day"] as const).find((name) => settings[name] && !options.guess);
    const isDial = mayHaveTwelveHours(reading);
    const hasTwoZones = settings.endZone ?? guess.recipe.columns.timeZone[1];
    const mayBePm = !settings.clockHours && !hasTwoZones && (isDial || this.hasLongNight);
    const [twelveHours, clockDoubt] = this.twelveHours(isDial) ?? [];
    if (twelveHours) this.note("TWELVE_HOURS", 0, twelveHours);
    if (pinned) this.note("DATES_FILLED_IN", 0, `${pinned}=${settings[pinned]}`);
    if (found.has("endOnDate") && !found.has("endOnClock") && settings.inclusiveEnd === undefined)
      this.note("LAST_DAY_LEFT_OUT", 0);
    if (mayMeanIt) found.delete("STAND_IN_TIMES");
    if (mayMeanIt || isOpen(reading)) found.delete("OPEN_INTERVALS");
    if (options.clockHours && !(options.clockHours === "12" && this.hasLongNight))
      found.delete("END_ON_NEXT_DAY");
    const doubts: Partial<Record<RowCode, Doubt | false>> = {
      READ_AS_UTC: IN_UTC,
      OPEN_INTERVALS:
        settings.durationEnds === false && oneOf("column.duration", [sample.nameOf(reading.length!)]),
      END_ON_NEXT_DAY: mayBePm && oneOf("clockHours", isDial ? ["12", "24", "NIGHT"] : ["12", "24"]),
      TWELVE_HOURS: clockDoubt,
      UNUSED_BREAKS: !options.columns.break && this.waysToTakeBreaks(),
      LENGTH_DISAGREES: found.has("LENGTH_DISAGREES") && (await otherReadings(guess, "end")),
      ALIKE_ROWS: this.waysToKeepOne(),
      LAST_DAY_LEFT_OUT: oneOf("inclusiveEnd", ["true", "false"]),
    };
    const details: Partial<Record<RowCode, string>> = {
      END_ON_NEXT_DAY: mayBePm ? " Set clockHours=12 if it is in the afternoon." : "",
      LENGTH_DISAGREES: `${this.disagreement}. The intervals are read as ${describe(reading)}`,
    };
    for (const code of (Object.keys(OF_ROWS) as RowCode[]).filter((each) => found.has(each))) {
      const { rows, count, text } = found.get(code)!;
      const all = [...rows, ...(count > rows.length ? [`${count - rows.length} more`] : [])].join(", ");
      const listed = `row${count > 1 ? "s" : ""} ${all.replace(/, (?!.*,)/, " and ")}`;
      yield warningOf(code, [listed, text, details[code]], doubts[code] || undefined);
    }
    const [column, values] = [...this.people].find(([, { size }]) => size > 1) ?? [];
    if (column) yield warningOf("ALL_ROWS_YOURS", [column.header, [...values!], inWords(this.scope.own)]);
  }

  /** How times with no am or pm were read, where that is in doubt. */
  private twelveHours(isDial: boolean): [how: string, doubt: Doubt] | undefined {
    const { options, settings } = this.guess;
    const [shared, small] = [this.found.get("sharedHalf")?.text, this.found.get("smallHours")?.text];
    const sharing = `with their end's pm, as in ${quote(shared)}. Set sharedHalf=false if they are in the morning`;
    if (shared && options.sharedHalf === undefined && agreementOf(this.guess) < 0.5)
      return [sharing, oneOf("sharedHalf", ["false", "true"])];
    const doubt = oneOf("clockHours", [settings.clockHours ?? "12", "24"]);
    if (options.clockHours) return undefined;
    if (settings.clockHours === "NIGHT")
      return ["as a night's, with each start in the evening or after it", doubt];
    if (settings.clockHours)
      return ["with 1:00 to 5:59 in the afternoon, as the lengths or their order show", doubt];
    const early = `as early morning, as in ${quote(small)}. Set clockHours=12 if they are in the afternoon`;
    return small && isDial && !this.found.has("END_ON_NEXT_DAY") ? [early, doubt] : undefined;
  }

  /** A file may give both the times of its breaks and their lengths, or lengths of several kinds. */
  private waysToTakeBreaks(): Doubt {
    const namesOf = (isTimed: boolean): string[] =>
      this.breaks.flatMap((each) => (!!each.side === isTimed ? this.guess.sample.nameOf(each) : []));
    const [times, lengths] = [namesOf(true), namesOf(false)];
    const ways = [times, lengths, ...(lengths.length > 1 ? lengths.map((name) => [name]) : [])];
    const answers = ways.map((names) =>
      answerOf({ "column.break": names }, `Take out ${names.join(" and ")}`),
    );
    return { parameter: "column.break", answers: answers.filter(({ value }) => value) };
  }

  /** A row for each set of a workout has the exercise as its title, and the workout as the next best. */
  private waysToKeepOne(): Doubt {
    const { recipe, sample } = this.guess;
    const underOthers = (recipe.settings.naming === "UNTITLED" ? recipe.columns.title.slice(1) : []).map(
      (column) =>
        answerOf(
          { alike: "ONCE", "column.title": sample.nameOf(column) },
          `With ${quote(column.header)} as the title`,
        ),
    );
    return { parameter: "alike", answers: [{ value: "ONCE" }, ...underOthers] };
  }
}
