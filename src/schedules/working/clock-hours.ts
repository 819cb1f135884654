/** The times of day in weekly hours: `9-17`, `9am-2pm`, `22:00-06:00`. */
import { HALF_DAY_SECONDS, SECONDS_PER_DAY, modulo } from "../../time/calendar";
import { TimediffError, badInput, quote } from "../../base/errors";
import { formatTimeOfDay } from "../../time/iso-format";

/** Seconds of wall-clock time from a midnight. `to` may be on a later day. */
export interface Hours {
  readonly from: number;
  readonly to: number;
}

interface Clock {
  readonly seconds: number;
  readonly half: string | undefined;
  /** One digit, or 10 to 12, with no am or pm. */
  readonly couldBeDial: boolean;
}

function clockOf(text: string): Clock {
  const {
    hour = "",
    minute = 0,
    second = 0,
    half,
  } = /^(?<hour>\d\d?)[:.h]?(?<minute>\d\d)?(?::(?<second>\d\d))? ?(?<half>[ap])?/.exec(text)!.groups!;
  const onClock = half ? (Number(hour) % 12) + (half === "p" ? 12 : 0) : Number(hour);
  const seconds = onClock * 3600 + Number(minute) * 60 + Number(second);
  if (
    Number(minute) > 59 ||
    Number(second) > 59 ||
    seconds > SECONDS_PER_DAY ||
    (half && (Number(hour) > 12 || Number(hour) < 1))
  )
    throw badInput(`${quote(text)} in hours is not a time of day.`, "hours");
  return { seconds, half, couldBeDial: !half && /^(?:[1-9]|1[0-2])$/.test(hour) && !/^\d{4}$/.test(text) };
}

function refuseTwoReadings(written: string, ...readings: [from: number, to: number][]): never {
  const [one, other] = readings.map((ends) =>
    ends.map((seconds) => formatTimeOfDay(seconds % SECONDS_PER_DAY, 0).slice(0, 5)).join("-"),
  );
  throw new TimediffError(
    "AMBIGUOUS_TIME",
    `${quote(written)} could be ${one} or ${other}. Write one of those.`,
    "hours",
  );
}

export function hoursOf(fromText: string, toText: string, earlier: Hours | undefined): Hours {
  const [start, end] = [clockOf(fromText), clockOf(toText)];
  const written = `${fromText}-${toText}`;
  let from = start.seconds;
  const to = end.seconds;
  // In "1-5pm" and "9-5pm" the start is the last such hour before the end.
  if (start.couldBeDial && end.half)
    from = modulo(to - 1 - modulo(to - 1 - from, HALF_DAY_SECONDS), SECONDS_PER_DAY);
  if (end.couldBeDial && to <= from && to + HALF_DAY_SECONDS > from && to < HALF_DAY_SECONDS)
    refuseTwoReadings(written, [from, to + HALF_DAY_SECONDS], [from, to]);
  // "8-12, 1-5" goes on after lunch, and hardly anyone opens at 1 in the night.
  const isEarly = from < (earlier?.to ?? 5 * 3600);
  if (
    start.couldBeDial &&
    end.couldBeDial &&
    isEarly &&
    to < HALF_DAY_SECONDS &&
    from < to &&
    !/^1[01]/.test(fromText)
  )
    refuseTwoReadings(written, [from + HALF_DAY_SECONDS, to + HALF_DAY_SECONDS], [from, to]);
  if (from === SECONDS_PER_DAY)
    throw badInput(`${quote(written)} starts at 24:00. Write 00:00 on the next day.`, "hours");
  return { from, to: to > from ? to : to + SECONDS_PER_DAY };
}

/** From a time on one day to a time so many days later: `fri 18:00-sun 18:00`. */
export function hoursOverDays(fromText: string, toText: string, days: number): Hours {
  const [start, end] = [clockOf(fromText), clockOf(toText)];
  const isMixed =
    (start.couldBeDial && end.half !== undefined) || (end.couldBeDial && start.half !== undefined);
  if (isMixed || (start.couldBeDial && end.couldBeDial && end.seconds < start.seconds)) {
    const message = `In hours, ${quote(end.couldBeDial ? toText : fromText)} could be am or pm. Write which, or two digits: 05:00.`;
    throw new TimediffError("AMBIGUOUS_TIME", message, "hours");
  }
  const to = days * SECONDS_PER_DAY + end.seconds;
  return { from: start.seconds, to: to > start.seconds ? to : to + 7 * SECONDS_PER_DAY };
}
