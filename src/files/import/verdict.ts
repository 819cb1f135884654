/** Picks among the readings that were tried: it accepts one, accepts it with a warning, or asks. */
import type { Clock } from "../../time/clock";
import { quote } from "../../time/errors";
import { giveWay, isTurnOver } from "../give-way";
import { MAX_COLUMNS, type Row } from "../table";
import { holdsClock, isClock } from "./cell-shapes";
import { CREATED, DATE, MOMENT, NOT_A_TIME, STARTS } from "./header-words";
import { hasTwoParts, isTolerable } from "./lengths";
import { type Field, type ImportOptions, answered } from "./options";
import {
  DOUBTFUL,
  type Naming,
  type Reading,
  UNNAMED,
  type When,
  columnsIn,
  describe,
  isOpen,
  mayBeTimeOfDay,
  readingsOf,
  sideOf,
  startsOnClock,
} from "./readings";
import { type Answer, type Doubt, type ImportRefusal, oneOf } from "./refusal";
import type { TimeSettings } from "./row-times";
import type { Column, Sample } from "./sample";
import { type Trial, Trials, agreementOf } from "./trials";
import type { Warnings } from "./warnings";

/** What the sample can add to the rank that the words give a reading, or take from it. */
const [AGREEING, FAILING, OVERNIGHT, SKIPPING] = [60, 40, 8, 4];
/** Ranks this near are a tie, and agreement must be this much better to break it. */
const [TIE, CLEARLY_BETTER] = [2, 0.3];
const MAX_CHOICES = 12;
const UNSTATED = { "column.start": undefined, "column.end": undefined, "column.duration": undefined };

function scoreOf(trial: Trial): number {
  const { ranks, order, start } = trial.reading;
  // An end that only agrees with a named length adds nothing to it, unless it also bears out an unnamed time of day.
  const addsLittle =
    ranks[1] <= UNNAMED && ranks[0] > DOUBTFUL && !(start.length > 1 && !start[1]!.says(STARTS, MOMENT));
  // Rough agreement, or agreement in a few rows, may be chance.
  const weight =
    agreementOf(trial) ** 2 * Math.min(1, (2 * (trial.bestFit?.compared ?? 0)) / (trial.spans.length || 1));
  const evidence =
    weight * (addsLittle ? UNNAMED + 2 : AGREEING) -
    trial.failing * FAILING -
    trial.overnight * OVERNIGHT -
    trial.skipping * SKIPPING;
  // Two times of day side by side are likelier a start and an end than anything else.
  const isClockPair =
    order === 2 && start.length > 1 && trial.reading.end[0]!.holds("clocks") && trial.overnight < 0.5;
  return (
    ranks[0] +
    ranks[1] +
    (isClockPair && ranks[1] === UNNAMED ? 4 : 0) +
    evidence +
    order -
    (start.at(-1)?.place ?? 0) / MAX_COLUMNS
  );
}

const isSame = (one: When, other: When): boolean =>
  one.length === other.length && one.every((column, index) => column === other[index]);

export class Verdict implements TimeSettings {
  readonly best: Trial;

  private constructor(
    private readonly sample: Sample,
    private readonly options: ImportOptions,
    private readonly naming: Naming,
    readonly trials: Trials,
    /** The best first. */
    private readonly tried: readonly Trial[],
  ) {
    this.best = tried[0]!;
  }

  static async of(sample: Sample, options: ImportOptions, naming: Naming, clock: Clock): Promise<Verdict> {
    const { readings, lengths } = readingsOf(sample, options, naming);
    if (readings.length === 0)
      throw sample.refusal(
        undefined,
        "No column holds the start. It needs a date, such as 2025-03-07, or a date and a time.",
      );
    const trials = new Trials(sample, options, clock, lengths);
    const tried: Trial[] = [];
    for (const reading of readings) {
      const trial = trials.of(reading);
      // Times that do not follow one another are no further pairs, whatever their headers say.
      const isMispaired =
        reading.laterPairs.length > 0 && !options.pairs && trial.outOfOrder + trial.failing > 0.5;
      const alone = isMispaired && trials.of({ ...reading, laterPairs: [] });
      tried.push(alone && alone.failing <= 0.5 ? alone : trial);
      if (isTurnOver()) await giveWay();
    }
    return new Verdict(
      sample,
      options,
      naming,
      trials,
      tried.sort((a, b) => scoreOf(b) - scoreOf(a)),
    );
  }

  get reading(): Reading {
    return this.best.reading;
  }

  get spelling(): Trial["spelling"] {
    return this.best.spelling;
  }

  /** A length that measures something else, such as the work on a ticket, closes nothing. */
  get closesByLength(): boolean {
    const { ownFit, reading, spelling } = this.best;
    if (this.options.columns.duration?.length || reading.end.length === 0) return true;
    if (ownFit?.compared) return ownFit.agreement >= 0.5;
    const lacksUnit = !spelling.durationUnit && !!reading.length?.mostly((cell) => /^[\d.,]+$/.test(cell));
    return !lacksUnit && !reading.start.some((column) => column.says(CREATED));
  }

  /** Whether the words or the lengths bear the reading out. */
  get isBacked(): boolean {
    return Math.min(...this.reading.ranks) > DOUBTFUL || agreementOf(this.best) >= 0.5;
  }

  /** What must be settled before anything is saved. */
  get question(): ImportRefusal | undefined {
    const { sample, reading } = this;
    const [start, end, length] = [reading.start.at(-1), reading.end.at(-1), reading.length];
    const ask = (column: Column | undefined, cause: string, field: string): ImportRefusal =>
      sample.refusal(column, cause, this.otherReadings(field));
    const rival = this.tried.find((trial) => this.isRival(trial))?.reading;
    if (rival) {
      const [field, one, other] = !isSame(rival.start, reading.start)
        ? ["start", start, rival.start.at(-1)]
        : [end ? "end" : "duration", end ?? length, rival.end.at(-1) ?? rival.length];
      const [first, second] = [one, other].sort((a, b) => (a?.place ?? 0) - (b?.place ?? 0));
      return ask(
        second,
        `${quote(second?.header)} and ${quote(first?.header)} both hold the ${field}. Set column.${field} to one of them, or rename one.`,
        field,
      );
    }
    if (!this.isBacked && !this.isOnlyPair) {
      const isStartUnnamed =
        reading.ranks[0] <= DOUBTFUL ||
        (!this.options.columns.start &&
          !reading.start.some(({ words }) => /\S/.test(words) && this.isNamed(start!)));
      if (isStartUnnamed)
        return ask(undefined, "No header says which column is the start. Set column.start to it.", "start");
      const cause =
        "No header says which column is the end or the duration. Set column.end or column.duration to it, or column.end= if these are all open.";
      return ask(undefined, cause, length && !end ? "duration" : "end");
    }
    const mayBeClock =
      !end &&
      !this.options.columns.duration &&
      !this.options.columns.end &&
      length?.holds("clocks") &&
      length.says(MOMENT) &&
      !length.mostly((cell) => /^[\d.,]+ ?h(?:rs?)?$/i.test(cell));
    if (mayBeClock && reading.start.length === 1 && !start!.mostly(holdsClock))
      return ask(
        length,
        `It could be when the entry began, or how long it took. Set column.duration=${length!.header}, or column.start twice: to ${quote(start!.header)} and ${quote(length!.header)}.`,
        "duration",
      );
    return undefined;
  }

  warn(warnings: Warnings, used: ReadonlySet<Column>): void {
    const { sample, reading } = this;
    if (!this.isBacked)
      warnings.add(
        "COLUMNS_GUESSED",
        `No header names the times. They were read as ${describe(reading)}.`,
        this.otherReadings("start"),
      );
    const other = this.otherLengthFormat();
    if (other)
      warnings.add(
        "LENGTH_FORMAT",
        `The lengths under ${quote(reading.length!.header)} were read as ${other === "M:SS" ? "hours and minutes, so the rows overlap. They may be minutes and seconds" : "hours with a fraction. They may be hours and minutes"}.`,
        oneOf("durationFormat", [other]),
      );
    const unused = sample.columns.filter((column) => !used.has(column) && this.holdsOtherTimes(column));
    if (unused.length === 0) return;
    const names = unused
      .slice(0, 10)
      .map((column) => quote(sample.nameOf(column)))
      .join(", ");
    if (isOpen(reading) && !this.options.columns.end)
      warnings.add(
        "NO_END",
        `Every interval is saved as open. If one of ${names} is the end, set column.end.`,
        this.otherReadings("end"),
      );
    else
      warnings.add(
        "UNUSED_TIMES",
        `The times under ${names} are no part of the intervals, which run from ${describe(reading)}.`,
        this.otherReadings("start", unused),
      );
  }

  /** The readings that could be meant, the likeliest first. With `using`, only those that use one of these columns. */
  otherReadings(field: string, using?: readonly Column[]): Doubt {
    const { sample, options, tried } = this;
    const widely = (answer: object): Reading[] =>
      readingsOf(sample, answered(options, { ...answer }), "entries").readings;
    const paired = options.pairs
      ? []
      : widely({ pairs: "ALL" }).filter(
          ({ start, laterPairs, order, ranks }) =>
            laterPairs.length > 0 &&
            laterPairs[0]![0].mostly(holdsClock) === start.at(-1)!.mostly(holdsClock) &&
            order === 2 &&
            ranks[0] >= this.reading.ranks[0],
        );
    const merit = (trial: Trial): number => (trial === this.best ? 2 : Math.round(agreementOf(trial)));
    const readable = tried
      .filter((trial) => trial === this.best || (trial.failing < 0.9 && trial.overnight < 0.9))
      .sort((a, b) => merit(b) - merit(a))
      .map(({ reading }) => reading);
    const isNarrowed =
      this.naming !== "entries" ||
      (options.columns.start && (options.columns.end || options.columns.duration));
    const all = [
      ...readable.slice(0, 1),
      ...paired.slice(0, 1),
      ...readable.slice(1),
      ...(isNarrowed ? widely(UNSTATED) : []),
    ];
    const counts = new Map<Column | undefined, number>();
    const offered = all.filter((reading) => {
      const start = reading.start.at(-1);
      if (using && !columnsIn(reading).some((column) => using.includes(column))) return false;
      if (isOpen(reading))
        return (
          !using &&
          (isSame(reading.start, this.reading.start) ||
            reading.start.length > this.reading.start.length ||
            isOpen(this.reading))
        );
      counts.set(start, (counts.get(start) ?? 0) + 1);
      return counts.get(start)! <= (start === this.reading.start.at(-1) ? 6 : 2);
    });
    const answers = new Map(offered.map((reading) => [describe(reading), this.answerFor(reading, field)]));
    const open = [...answers.values()].filter(({ value }) => value === "");
    return {
      parameter: `column.${field}`,
      answers: [...new Set([...[...answers.values()].slice(0, MAX_CHOICES), ...open.slice(0, 1)])],
    };
  }

  /** It leaves out what the caller has stated, so that it can be added to the same query. */
  private answerFor(reading: Reading, field: string): Answer {
    const { sample, options } = this;
    const { start, end, length, laterPairs } = reading;
    const names = (when: When): string[] =>
      when.length > 0 ? when.map((column) => sample.nameOf(column)) : [""];
    const fields = {
      start,
      end,
      ...((end.length === 0 || start.length === 0) && { duration: length ? [length] : [] }),
    };
    const isStated = (name: string, when: When): boolean =>
      !!options.columns[name as Field] &&
      isSame(
        when,
        { ...this.reading, duration: this.reading.length ? [this.reading.length] : [] }[name as "start"],
      );
    const parameters = Object.entries(fields).flatMap(([name, when]) =>
      isStated(name, when) ? [] : [[`column.${name}`, names(when)]],
    );
    const named = field === "start" ? start : end.length > 0 ? end : length ? [length] : [];
    return {
      value: names(named).at(-1)!,
      parameters: {
        ...(Object.fromEntries(parameters) as object),
        ...(laterPairs.length > 0 && !options.pairs && { pairs: "ALL" }),
      },
      note: describe(reading),
    };
  }

  /** A way to read the lengths that the sample hints at, though it cannot prove it. */
  private otherLengthFormat(): "M:SS" | "H.MM" | undefined {
    const { reading, spelling, spans } = this.best;
    if (!reading.length || reading.end.length > 0 || this.options.durationFormat) return undefined;
    const minutes = reading.length.cells.flatMap((cell) => /^\d+[.,](\d+)$/.exec(cell)?.[1] ?? []);
    const isClocklike =
      minutes.every((digits) => /^[0-5][05]?$/.test(digits)) &&
      minutes.some((digits) => /^(?:15|30|45)$/.test(digits));
    if (isClocklike && spelling.durationFormat !== "H.MM" && (spelling.durationUnit ?? "HOURS") === "HOURS")
      return "H.MM";
    if (
      spelling.durationFormat !== "H:MM" ||
      !startsOnClock(reading) ||
      !reading.length.cells.every(hasTwoParts)
    )
      return undefined;
    const sorted = spans.toSorted((a, b) => a.start - b.start);
    const overlaps = (scale: number): number =>
      sorted.filter(
        ({ start, length = 0 }, index) => start + length / scale > (sorted[index + 1]?.start ?? Infinity),
      ).length;
    return overlaps(1) > 1 && overlaps(1) * 2 > sorted.length && overlaps(60) === 0 ? "M:SS" : undefined;
  }

  private isNamed(column: Column): boolean {
    return (
      this.reading.ranks[0] > 48 || column.says(MOMENT, CREATED, DATE) || this.reading.start[0]!.says(DATE)
    );
  }

  /** Two times side by side, and no other. */
  private get isOnlyPair(): boolean {
    const { start, end, order, ranks } = this.reading;
    const hasClocks = [start, end].every(
      (when) => when.at(-1)?.holds("clocks") || when.at(-1)?.mostly(holdsClock),
    );
    const hasOthers = this.sample.columns.some(
      (column) => !columnsIn(this.reading).includes(column) && this.holdsOtherTimes(column),
    );
    const isShort = this.best.spans.every(({ length = 0 }) => length < 86_400);
    return (
      order === 2 &&
      ranks[1] === UNNAMED &&
      hasClocks &&
      isShort &&
      !hasOthers &&
      this.best.failing + this.best.overnight < 0.2
    );
  }

  /** The words like it as well, the sample does not speak against it, and it gives other intervals. */
  private isRival(other: Trial): boolean {
    const { best, reading } = this;
    const hasSameStart = isSame(other.reading.start, reading.start);
    const side = hasSameStart ? 1 : 0;
    const isPartOfBest =
      other.reading.start.length > 0 && columnsIn(reading).includes(other.reading.start.at(-1)!);
    if (other === best || (!hasSameStart && isPartOfBest) || reading.ranks[side] <= DOUBTFUL) return false;
    if (
      hasSameStart &&
      (isOpen(other.reading) ||
        isOpen(reading) ||
        reading.laterPairs.flat().includes(other.reading.end.at(-1)!))
    )
      return false;
    if (Math.abs(other.reading.ranks[side] - reading.ranks[side]) > TIE || other.spans.length === 0)
      return false;
    if (agreementOf(best) - agreementOf(other) > CLEARLY_BETTER || other.failing - best.failing > 0.5)
      return false;
    return other.spans.some((span, index) => {
      const { start, length } = best.spans[index] ?? {};
      if (!hasSameStart) return span.start !== start;
      return span.length === undefined || length === undefined || reading.end.length > 0
        ? span.length !== length
        : !isTolerable(length, span.length, false) || Math.abs(length - span.length) > 60;
    });
  }

  private holdsOtherTimes(column: Column): boolean {
    const { reading } = this;
    const used = columnsIn(reading);
    const isRestated = ({ cells }: Row): boolean => {
      const cell = cells[column.place]?.trim() ?? "";
      return !/\d/.test(cell) || used.some(({ place }) => cells[place]?.includes(cell));
    };
    if (!column.holds("dates") && !column.holds("clocks") && !column.holds("ranges")) return false;
    if (column.says(NOT_A_TIME) || column === this.best.bestFit?.column || this.sample.rows.every(isRestated))
      return false;
    // Beside timestamps, a bare `5:30` is a pace or a length more often than a time of day.
    const hasTimestamps = reading.start.length === 1 && reading.start[0]!.mostly(holdsClock);
    if (column.holds("clocks"))
      return hasTimestamps ? !!sideOf(column.words) && column.mostly(isClock) : mayBeTimeOfDay(column);
    const alone: Reading = { ...reading, start: [column], end: [], length: undefined, laterPairs: [] };
    return column.holds("ranges") || this.trials.of(alone).failing < 0.5;
  }
}
