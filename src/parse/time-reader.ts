import type { Clock } from "../time/clock";
import { TimediffError, inField, quote } from "../base/errors";
import { type Instant, SUPPORTED_RANGE } from "../time/instant";
import type { Meter } from "../base/limits";
import { UTC, type Zone } from "../time/zones/zone";
import { ZonedTime } from "../time/zoned-time";
import { type Conventions, type ParseOptions, type TimeInput, conventionsOf } from "./options";
import { type Language, languageOf } from "./language/language";
import { endFromStart } from "./ranges/end-from-start";
import { firstThatReads, readAnchored, readAnyForm } from "./readers";
import { readCommonIso } from "./readers/iso-fast";
import { Layout } from "./layout/layout";
import {
  ExactReading,
  type Input,
  type Reading,
  type Setting,
  type Span,
  invalid,
  isWholeDays,
} from "./reading";
import { textOf, tidy } from "./text";
import { COSTS } from "../base/costs";

export interface Pair {
  readonly start: Instant;
  readonly end: Instant;
  readonly zone: Zone;
}

type Now = Pick<Clock, "now">;

const DEFAULT_CONVENTIONS = conventionsOf({});
const FORMS = 'Try a form such as "2024-03-10T09:30:00Z", "10 March 2024", "now-7d" or "next monday".';

export function endBeforeStart(
  start: Instant,
  end: Instant,
  advice: string,
  ...inputs: TimeInput[]
): TimediffError {
  const [first, second] = [start, end].map((instant, index) =>
    inputs[index] == null ? instant.toString() : `${quote(inputs[index])} (${instant.toString()})`,
  );
  return new TimediffError(
    "END_BEFORE_START",
    `The end, ${second}, is before the start, ${first}. ${advice}`,
    "end",
  );
}

function refusal(error: unknown, text: TimeInput, field: string | undefined): unknown {
  if (!(error instanceof TimediffError) || error.code === "LIMIT_EXCEEDED" || error.field !== undefined)
    return error;
  const verdict = error.code === "AMBIGUOUS_TIME" ? "is ambiguous" : "cannot be read as a time";
  return new TimediffError(error.code, `${quote(text)} ${verdict}. ${error.message}`, field);
}

/** ISO allows such an offset, but it is more often the end of a range: "2025-05-06T09:00-17:00". */
function warnOfUnusedOffset(zone: Zone, meter: Meter): void {
  const hours = zone.offsetAt(0) / 3600;
  if (hours > -13 && hours < 15) return;
  const message = `${zone.name} was read as a UTC offset, though no place has it today. For a range, write "09:00 to 17:00".`;
  meter.warn?.({ code: "UNUSUAL_OFFSET", message });
}

/** As one time, "2025-05-06 09:00-10:00" has Hawaii's offset, but it looks like a meeting. */
function warnedIfTwoClocks(input: Input, meter: Meter): Input {
  const clocks = input.reading.ownZone?.isFixed && / (\d\d:\d\d)-(\d\d:\d\d)$/.exec(String(input.text));
  if (!clocks || clocks[2]! <= clocks[1]!) return input;
  const message = `${quote(input.text)} was read as one time with an offset, but it could be two times.`;
  meter.warn?.({ code: "RANGE_OR_OFFSET", message });
  return input;
}

/** The given zone; else the start's own; else the end's; else UTC. */
export function zoneInForce(givenZone: Zone | undefined, first: Input, second?: Input): Zone {
  return givenZone ?? first.reading.ownZone ?? second?.reading.ownZone ?? UTC;
}

/** One end of a pair may refer to the other, but not to itself. */
export function asEnd(input: Input, which: "start" | "end"): Input {
  if (input.reading.refersTo !== which) return input;
  throw refusal(invalid(`The ${which} cannot be counted from itself.`), input.text, which);
}

/** In "4.1.2016 to 4.29.2016" the end shows that the start is not 4 January. */
export function checkSameOrder(first: Input, second: Input): void {
  const [one, other] = [first.reading.dots, second.reading.dots];
  if (one === undefined || other === undefined || one === other) return;
  const message = `One of ${quote(first.text)} and ${quote(second.text)} has the month first, but dots usually put the day first. Use slashes, and set dateOrder.`;
  throw new TimediffError("AMBIGUOUS_TIME", message, one === "month first" ? "end" : "start");
}

/** The commonest pair is two ISO times with offsets, which no option can change. */
function exactPair(startText: TimeInput, endText: TimeInput, givenZone: Zone | undefined): Pair | undefined {
  if (!mayHaveOffset(startText) || !mayHaveOffset(endText)) return undefined;
  const first = readCommonIso(startText);
  const second = readCommonIso(endText);
  if (!(first instanceof ExactReading && second instanceof ExactReading)) return undefined;
  if (!first.instant.isSupported || !second.instant.isSupported) return undefined;
  return { start: first.instant, end: second.instant, zone: givenZone ?? first.ownZone! };
}

function mayHaveOffset(text: TimeInput): text is string {
  return typeof text === "string" && text.length > "2024-03-10T09:30:00".length;
}

class ReaderSetting implements Setting {
  constructor(
    private readonly reader: TimeReader,
    readonly zone: Zone,
    readonly conventions: Conventions,
    readonly otherEnd: Instant | undefined,
  ) {}

  now(): Instant {
    return this.reader.now(this.zone);
  }
}

/** Reads inputs under one set of options and one `now`. */
export class TimeReader {
  readonly conventions: Conventions;
  readonly layout: Layout | undefined;
  readonly language: Language | undefined;
  private readonly statedNow: { reader: TimeReader; input: Input } | undefined;
  private clockNow: Instant | undefined = undefined;

  constructor(
    private readonly options: ParseOptions | null | undefined,
    private readonly clock: Now,
    readonly meter: Meter,
  ) {
    this.conventions = options ? conventionsOf(options) : DEFAULT_CONVENTIONS;
    this.layout = options ? Layout.stated(options) : undefined;
    if (this.layout) meter.spend(COSTS.layout);
    this.language = options?.locale == null ? undefined : languageOf(options.locale, meter);
    this.statedNow = options?.now == null ? undefined : this.readStatedNow(options.now);
  }

  private readStatedNow(now: TimeInput): { reader: TimeReader; input: Input } {
    const reader = new TimeReader(
      { ...this.options, now: null, pattern: null, goLayout: null },
      this.clock,
      this.meter,
    );
    const input = reader.input(now, "now");
    reader.resolve(input, zoneInForce(undefined, input));
    return { reader, input };
  }

  now(zone: Zone): Instant {
    if (this.statedNow) return this.statedNow.reader.resolve(this.statedNow.input, zone).start;
    return (this.clockNow ??= this.clock.now());
  }

  /** For the arguments of fields further down, which a layout for the main input does not describe. */
  withoutLayout(): TimeReader {
    return this.layout
      ? new TimeReader({ ...this.options, pattern: null, goLayout: null }, this.clock, this.meter)
      : this;
  }

  /** A reader with other options, whose now is this one's unless they state their own. */
  withOptions(options: ParseOptions | null | undefined, zone: Zone): TimeReader {
    return new TimeReader(options, { now: () => this.now(zone) }, this.meter);
  }

  /** Undefined when no reader knows the form. Throws when one does and the text is wrong. */
  recognise(text: TimeInput, field?: string): Input | undefined {
    let reading = typeof text === "string" && !this.layout ? readCommonIso(text) : undefined;
    if (!reading) {
      let plain: string;
      try {
        plain = tidy(textOf(text));
      } catch (error) {
        throw inField(error, field);
      }
      reading = this.readSlowly(plain, text, field);
      this.meter.spend(reading?.extraCost ?? 0);
      if (reading?.ownZone?.isFixed) warnOfUnusedOffset(reading.ownZone, this.meter);
    }
    return reading && { reading, text, field };
  }

  private readSlowly(plain: string, text: TimeInput, field: string | undefined): Reading | undefined {
    this.meter.spend(COSTS.reading(plain.length));
    try {
      const { layout, language, conventions } = this;
      const read = (each: string): Reading | undefined =>
        layout ? (layout.read(each) ?? readAnchored(each, conventions)) : readAnyForm(each, conventions);
      if (!language) return read(plain);
      this.meter.spend(COSTS.translating(plain.length));
      const english = layout ? language.withEnglishNames(plain) : language.inEnglish(plain);
      const readEither = (): Reading | undefined => firstThatReads([english, plain], read);
      return language.ownCalendars ? language.ownCalendars.explainFailure(english, readEither) : readEither();
    } catch (error) {
      throw refusal(error, text, field);
    }
  }

  input(text: TimeInput, field?: string): Input {
    const input = this.recognise(text, field);
    if (input) return warnedIfTwoClocks(input, this.meter);
    const cause = this.layout ? `It does not fit ${this.layout.label}.` : `It is in no known form. ${FORMS}`;
    throw refusal(invalid(cause), text, field);
  }

  setting(zone: Zone, otherEnd?: Instant): Setting {
    return new ReaderSetting(this, zone, this.conventions, otherEnd);
  }

  resolve(input: Input, zone: Zone, otherEnd?: Instant): Span {
    return this.resolveIn(input, this.setting(zone, otherEnd));
  }

  /** As if it were read at another time, or under other conventions. */
  seenFrom(input: Input, zone: Zone, now: Instant, changes?: Partial<Conventions>): Span {
    return this.resolveIn(input, { zone, conventions: { ...this.conventions, ...changes }, now: () => now });
  }

  /** A date that only lacks its year does not count. */
  dependsOnNow(input: Input, zone: Zone): boolean {
    if (input.reading.lacks) return input.reading.lacks !== "year";
    let isAsked = false;
    const now = (): Instant => ((isAsked = true), this.now(zone));
    this.resolveIn(input, { zone, conventions: this.conventions, now });
    return isAsked;
  }

  resolveIn({ reading, text, field }: Input, setting: Setting): Span {
    try {
      const calendars = this.language?.ownCalendars;
      const span = calendars
        ? calendars.resolveGregorian(reading, setting, String(text), this.layout)
        : reading.resolve(setting);
      if (!span.start.isSupported) throw invalid(`It is out of range. Times run from ${SUPPORTED_RANGE}.`);
      return span;
    } catch (error) {
      throw refusal(error, text, field);
    }
  }

  /** Where a span ends something: at its start, or under `inclusiveEnd`, after the last of its days. */
  endAt(span: Span, input: Input, isThrough = false): Instant {
    if (!(isThrough || (this.conventions.inclusiveEnd && !span.isSum)) || !isWholeDays(span))
      return span.start;
    if (span.end.isSupported) return span.end;
    throw refusal(
      invalid(`It ends out of range. Times run from ${SUPPORTED_RANGE}.`),
      input.text,
      input.field,
    );
  }

  instant(text: TimeInput, zone: Zone, field?: string): Instant {
    return this.resolve(this.input(text, field), zone).start;
  }

  time(text: TimeInput, givenZone: Zone | undefined, field?: string): ZonedTime {
    const input = this.input(text, field);
    const zone = zoneInForce(givenZone, input);
    return new ZonedTime(this.resolve(input, zone).start, zone);
  }

  /** The order of the two is not checked. */
  pair(startText: TimeInput, endText: TimeInput, givenZone: Zone | undefined): Pair {
    const exact =
      (this.layout ?? this.language?.ownCalendars) ? undefined : exactPair(startText, endText, givenZone);
    if (exact) return exact;
    const first = asEnd(this.input(startText, "start"), "start");
    return this.resolvePair(first, asEnd(this.input(endText, "end"), "end"), givenZone);
  }

  resolvePair(first: Input, second: Input, givenZone: Zone | undefined, isThrough = false): Pair {
    checkSameOrder(first, second);
    const zone = zoneInForce(givenZone, first, second);
    if (!first.reading.refersTo) {
      const { start, namesClock } = this.resolve(first, zone);
      const setsDay = namesClock === true && first.reading.lacks !== "date";
      return {
        start,
        end: endFromStart(second, { instant: start, setsDay, input: first }, zone, this, isThrough),
        zone,
      };
    }
    if (second.reading.refersTo) {
      const message = `The start ${quote(first.text)} and the end ${quote(second.text)} refer to each other. Give one as a time.`;
      throw new TimediffError("INVALID_TIME", message, "start");
    }
    const end = this.endAt(this.resolve(second, zone), second, isThrough);
    return { start: this.resolve(first, zone, end).start, end, zone };
  }
}
