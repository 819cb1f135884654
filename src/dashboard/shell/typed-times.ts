/** Which times a person means. The service reads a clock alone as today's, so the page gives it its date. */
import { ApiError, TwoMeanings } from "../api/client";
import type { Interval, LocalTime } from "../api/intervals";
import { type Ends, loadTime, readEnds } from "../api/times";
import { DAY_MS, HOUR_MS, dateOf, lastDateOf, plusDays } from "../dates";
import { length, momentText, offsetText } from "../words";

const CLOCK =
  /^(?:at )?(\d\d?)(?:[:.,h ]?([0-5]\d)(:\d\d(?:\.\d+)?)?)? ?(?:([ap])\.?m?\.?|o'?clock|h)?( (?:UTC\S*|Z|(?!oct|sat|sept)[a-z]{1,3}T|\w+\/[\w/]+))?$/i;
const NAMED_CLOCKS: Record<string, string> = { noon: "12:00", midday: "12:00", midnight: "00:00" };
/** A whole date or a day's name, and what may be a clock. */
const DATED = /^(.+?\D\d{4},?|\d{4}-\d\d-\d\d,?|(?:\w+ )?(?:[a-z]+day|tomorrow),?) ((?:at )?\d.*)$/i;
/** `2h` and `90 min`, but not `17h` or `06h30`, which are clocks. */
const LENGTH =
  /^\+|^(?:\d|\d{3,}|2[5-9]|[3-9]\d|\d+[.,]\d+) ?h|^[\d.,]+ ?(?:m|mins?|minutes?|hrs?|hours?|d|days?)(?: \d+ ?m\w*)?$|^\d+ ?h ?\d+ ?m/i;
/** A start that moves by less than the rest of a day may cross midnight to do so, and a longer night may be a slip. */
const MOST_OF_A_DAY_MS = 18 * HOUR_MS;

/** `9.30`, `930` or `noon` as the service reads a clock. Undefined for a text that is more than a clock. */
export function clockIn(typed: string): string | undefined {
  const text = typed
    .trim()
    .replace(/^(?:at )?(noon|midday|midnight)\b/i, (_, name: string) => NAMED_CLOCKS[name.toLowerCase()]!);
  const [, hour, minute = "00", second = "", half, zone = ""] = CLOCK.exec(text) ?? [];
  if (hour === undefined || Number(hour) > 24) return undefined;
  return `${hour}:${minute}${second}${half ? `${half}m` : ""}${zone}`;
}

/** As the list shows it. A year of under four digits would not be read back as itself. */
export function textOf({ local }: LocalTime): string {
  return local.startsWith("0") ? local.slice(0, 16).replace("T", " ") : momentText(local);
}

/** The times that a form opened with. */
export type Shown = Partial<Pick<Interval, "id" | "start" | "end">>;

const spanOf = ({ start, end }: Shown): number => (start && end ? end.ms - start.ms : 0);
const msOf = ({ start, end }: Ends<string>): number => Date.parse(end ?? start) - Date.parse(start);

/** For a text that is more than a clock. A time that is still as it was shown keeps its seconds and nanoseconds. */
function spelledOut(typed: string, side: "start" | "end", were: Shown): string {
  if (were[side] && typed === textOf(were[side])) return were[side].instant;
  if (/^\d{3,4}$/.test(typed))
    throw new ApiError(
      `“${typed}” is no time of day. For a year, write its day and month too.`,
      "INVALID_TIME",
      side,
    );
  const [, date, rest = ""] = DATED.exec(typed) ?? [];
  return clockIn(rest) ? `${date} ${clockIn(rest)}` : typed;
}

/** Every reading. A start's clock is on `date`. An end's is the next after the start, or on its own date in an interval of days. */
async function readOn(
  date: string | undefined,
  typed: Ends<string>,
  zone: string,
  were: Shown,
): Promise<Ends<string>[]> {
  const [startClock, endClock] = [typed.start, typed.end ?? ""].map(clockIn);
  const start = startClock ? `${date ?? "today"} ${startClock}` : spelledOut(typed.start, "start", were);
  if (!endClock) return readEnds({ start, end: typed.end && spelledOut(typed.end, "end", were) }, zone);
  const onItsDate = { start, end: `${were.end ? dateOf(were.end.local) : (date ?? "today")} ${endClock}` };
  if (spanOf(were) >= 2 * DAY_MS || /^end\b/i.test(start)) return readEnds(onItsDate, zone);
  const starts = new Set((await readEnds({ start, end: null }, zone)).map((each) => each.start));
  const readings = [...starts].map((each) => readEnds({ start: each, end: endClock }, zone));
  // It may be a timer that was left on overnight.
  if (spanOf(were) >= DAY_MS) readings.push(readEnds(onItsDate, zone).catch(() => []));
  return (await Promise.all(readings)).flat();
}

/** The one reading, or else the question which is meant. `mayBeSlip` asks about one that ends on a later date, too. */
async function settled(
  readings: Ends<string>[],
  zone: string,
  were: Shown,
  mayBeSlip: boolean,
): Promise<Ends<string>> {
  const first = readings[0]!;
  const side = readings.some(({ start }) => start !== first.start) ? "start" : "end";
  const distinct = [...new Map(readings.map((each) => [each[side], each])).values()];
  if (distinct.length === 1 && !mayBeSlip) return first;
  const times = await Promise.all(distinct.map((each) => loadTime(each[side]!, zone)));
  const texts = times.map(textOf);
  const lengths = distinct.map((each) => length(msOf(each) / 1000)).join(" or ");
  if (distinct.length === 1) {
    if (lastDateOf(times[0]!.local) === dateOf((await loadTime(first.start, zone)).local)) return first;
    throw new TwoMeanings(
      `That is on the next day, after ${lengths}. Confirm it, or correct it.`,
      side,
      texts,
    );
  }
  const isRepeated = new Set(texts).size < texts.length;
  // A time that stays in its repeated hour stays on its side of the change.
  const hourOf = ({ local }: LocalTime): string => local.slice(0, 13) + offsetText(local);
  const same =
    isRepeated && distinct.find((_, at) => were[side] && hourOf(times[at]!) === hourOf(were[side]));
  if (same)
    return settled(
      readings.filter((each) => each[side] === same[side]),
      zone,
      were,
      mayBeSlip,
    );
  const why = isRepeated ? "The clocks show that time twice" : "That could be on either day";
  throw new TwoMeanings(
    `${why}${side === "end" ? `, after ${lengths}` : ""}. Which is meant?`,
    side,
    isRepeated ? times.map((time) => `${textOf(time)} ${offsetText(time.local)}`) : texts,
  );
}

/** As instants. `were` are the times as shown, if they hold in this zone, and `date` is the day that the form is about. */
export async function timesMeant(
  { start, end }: Ends<string>,
  zone: string,
  { were, date, nowMs }: { were: Shown; date: string | undefined; nowMs: number },
): Promise<Ends<string>> {
  // After the start `8h`, the end `9h` is a clock too.
  const isLength = end !== null && LENGTH.test(end) && !(/^\d+h/i.test(start) && clockIn(end));
  const typed = { start, end: isLength ? `start+${end.replace("+", "")}` : end };
  const choose = (readings: Ends<string>[]): Promise<Ends<string>> => {
    const isLong = msOf(readings[0]!) > MOST_OF_A_DAY_MS && spanOf(were) <= MOST_OF_A_DAY_MS;
    return settled(readings, zone, were, isLong && !!clockIn(typed.end ?? ""));
  };
  if (were.id && clockIn(start)) {
    const [from, to] = [were.start!.ms, were.end?.ms ?? nowMs];
    const [onItsDate] = await readOn(date, { start, end: null }, zone, were);
    const moved = Date.parse(onItsDate!.start) - from;
    // A shift from 22:00 to 06:00 that is given the start 01:00 began on its second day.
    if (Math.abs(moved) >= MOST_OF_A_DAY_MS) {
      const beside = await readOn(plusDays(date!, -Math.sign(moved)), typed, zone, were).catch(() => []);
      const [begins, ends] = [
        Date.parse(beside[0]?.start ?? ""),
        beside[0]?.end ? Date.parse(beside[0].end) : nowMs,
      ];
      if (begins < Math.min(to, ends) && ends > from && ends - begins < DAY_MS) return choose(beside);
    }
  }
  return choose(await readOn(date, typed, zone, were));
}
