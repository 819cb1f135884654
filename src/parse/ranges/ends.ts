/** Resolves the two ends of a range together: each may take from the other what it leaves out. */
import { HALF_DAY_SECONDS } from "../../time/calendar";
import { TimediffError, quote } from "../../base/errors";
import { Instant } from "../../time/instant";
import type { Zone } from "../../time/zones/zone";
import type { Preference } from "../options";
import type { Input, Setting, Span } from "../reading";
import { type Pair, type TimeReader, asEnd, checkSameOrder, zoneInForce } from "../time-reader";
import type { Cut } from "./cuts";
import { nextClockTime } from "./next-clock-time";

export class Ends {
  private readonly zone: Zone;
  private readonly setting: Setting;

  constructor(
    private readonly cut: Cut,
    private readonly first: Input,
    private readonly second: Input,
    givenZone: Zone | undefined,
    private readonly reader: TimeReader,
  ) {
    this.zone = zoneInForce(givenZone, first, second);
    this.setting = reader.setting(this.zone);
  }

  /** "Friday - 5pm", "Monday - 3 March" and "March - 2025" each name one time, and no range. */
  get areAlike(): boolean {
    const [start, end] = [this.first.reading, this.second.reading];
    if (start.refersTo ?? end.refersTo) return true;
    if (
      start.lacks === "week" &&
      end.lacks !== "week" &&
      end.lends !== "week" &&
      !this.dependsOnNow(this.second)
    )
      return false;
    if (start.lacks === "date" && end.lacks !== "date" && !this.dependsOnNow(this.second)) return false;
    const [from, to] = [this.first, this.second].map((input) => this.periodOf(input));
    if (from === to)
      return !(
        end.lacks === "week" &&
        from === "DAY" &&
        start.lacks !== "week" &&
        !this.dependsOnNow(this.first)
      );
    const isNow = (input: Input): boolean => /^(?:now|today)$/i.test(String(input.text));
    return isNow(this.first) ? end.lacks !== "date" : isNow(this.second) && start.lacks !== "date";
  }

  resolve(): Pair {
    const { first, second, zone } = this;
    if (first.reading.refersTo || second.reading.refersTo || second.reading.followsStart)
      return this.reader.resolvePair(
        asEnd(first, "start"),
        asEnd(second, "end"),
        zone,
        this.cut.mark === "through",
      );
    checkSameOrder(first, second);
    const pair = this.endFromStart() ?? this.startFromEnd() ?? this.eachByItself();
    this.checkSharedHalf(pair);
    return pair;
  }

  private periodOf(input: Input): Span["period"] {
    const { lacks } = input.reading;
    // 29 February is in no year in particular yet.
    return (
      lacks === "year"
        ? this.seenFrom(input, this.setting.now(), "PAST")
        : this.reader.resolve(input, this.zone)
    ).period;
  }

  private seenFrom(input: Input, now: Instant, prefer: Preference): Span {
    return this.reader.seenFrom(input, this.zone, now, { prefer });
  }

  private dependsOnNow(input: Input): boolean {
    return this.reader.dependsOnNow(input, this.zone);
  }

  /** Only a date's own year lends itself: "last year to july" ends this July. */
  private hasYear(input: Input): boolean {
    return input.reading.lends === "year" || (!input.reading.lacks && !this.dependsOnNow(input));
  }

  private endAt(span: Span): Instant {
    return this.reader.endAt(span, this.second, this.cut.mark === "through");
  }

  /** The first such end that is not before the start: "22:30 to 01:15", "friday to monday". */
  private nextEnd(start: Instant): Instant {
    if (this.second.reading.lacks === "date")
      return nextClockTime(this.second, start, this.zone, this.reader);
    const span = this.seenFrom(this.second, start, "FUTURE");
    const end = this.endAt(span);
    return end.isBefore(start) ? this.endAt(this.seenFrom(this.second, span.end, "FUTURE")) : end;
  }

  /** "yesterday 9am to 5pm", "3 feb 2022 to 6 oct". */
  private endFromStart(): Pair | undefined {
    const { first, second, zone } = this;
    const lacks = second.reading.lacks;
    if (lacks !== "date" && !(lacks === "year" && (first.reading.lacks === "year" || this.hasYear(first))))
      return undefined;
    const { start } = this.reader.resolve(first, zone);
    if (!this.cut.sharesMonth) return { start, end: this.nextEnd(start), zone };
    // "October 28-3" runs backwards. It does not last until next October.
    return { start, end: this.endAt(this.seenFrom(second, start, "CURRENT")), zone };
  }

  /** "3 feb to 6 oct 2022", "monday to friday next week". */
  private startFromEnd(): Pair | undefined {
    const { first, second, zone } = this;
    const lacks = first.reading.lacks;
    if (!lacks || (lacks === "week" && second.reading.lends !== "week")) return undefined;
    const span = this.reader.resolve(second, zone);
    const end = this.endAt(span);
    if (lacks === "date") return { start: this.startOnLikelyDay(span.start), end, zone };
    if (lacks === "year" && !this.hasYear(second)) return undefined;
    // An end that takes in a whole month or year holds the start too: "3 march through march 2024".
    const latest = end.equals(span.start) ? end : new Instant(end.seconds - 1, 0);
    return {
      start: this.seenFrom(first, latest, this.cut.sharesMonth ? "CURRENT" : "PAST").start,
      end,
      zone,
    };
  }

  private eachByItself(): Pair {
    const { first, second, zone } = this;
    const { start } = this.reader.resolve(first, zone);
    const end = this.endAt(this.reader.resolve(second, zone, start));
    return { start, end: end.isBefore(start) && second.reading.lacks ? this.nextEnd(start) : end, zone };
  }

  /** "9am to 5pm tomorrow" may begin today or tomorrow. It is read only where one of the two is impossible. */
  private startOnLikelyDay(end: Instant): Instant {
    const today = this.reader.resolve(this.first, this.zone).start;
    const thatDay = this.seenFrom(this.first, end, "CURRENT").start;
    if (end.isBefore(thatDay) || today.equals(thatDay)) return today;
    if (end.isBefore(today)) return thatDay;
    const choices = `${today.toString()} or ${thatDay.toString()}`;
    throw new TimediffError(
      "AMBIGUOUS_TIME",
      `The start ${quote(this.first.text)} could be ${choices}. Name its day.`,
    );
  }

  /** In "7:30 to 9:30pm" the "pm" may cover both. In "9:00 to 5pm" it cannot. */
  private checkSharedHalf({ start, end }: Pair): void {
    const { left, right } = this.cut;
    const seconds = end.seconds - start.seconds;
    if (seconds <= HALF_DAY_SECONDS || seconds >= 2 * HALF_DAY_SECONDS) return;
    const dial = /(?:^|[ ,])((?:[1-9]|1[01]):\d\d)$/.exec(left)?.[1];
    const isLater =
      /\d ?p\.?m\b|afternoon|evening|\b(?:to)?night\b/i.test(right) ||
      (this.second.reading.lacks === "date" && /\d ?a\.?m\b|midnight/i.test(right));
    if (dial === undefined || /\bmorning\b/i.test(left) || !isLater) return;
    throw new TimediffError(
      "AMBIGUOUS_TIME",
      `The start ${quote(left)} could be ${dial}am or ${dial}pm. Write which.`,
    );
  }
}
