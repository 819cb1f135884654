/** Which times a person means. The service reads a clock alone as today's, so the page gives it its date. */
import type { Interval, LocalTime } from "../api/intervals";
import { type Ends, readEnds } from "../api/times";
import { DAY_MS, HOUR_MS, dateOf, plusDays } from "../dates";
import { momentText } from "../words";

const CLOCK =
  /^(?:at )?(\d\d?)(?:[:.,h]?([0-5]\d)(:\d\d(?:\.\d+)?)?)? ?(?:([ap])\.?m?\.?|o'?clock)?( (?:UTC\S*|Z|(?!oct|sat|sept)[a-z]{1,3}T|\w+\/[\w/]+))?$/i;
const NAMED_CLOCKS: Record<string, string> = { noon: "12:00", midday: "12:00", midnight: "00:00" };
const YEAR = /^(?:19|20)\d\d$/;
/** A start that moves this little may cross midnight to do so. */
const CORRECTION_MS = 6 * HOUR_MS;

/** `9.30`, `930` or `noon` as the service reads a clock. Undefined for a text that is more than a clock. */
export function clockIn(typed: string): string | undefined {
  const text = typed
    .trim()
    .replace(/^(?:at )?(noon|midday|midnight)\b/i, (_, name: string) => NAMED_CLOCKS[name.toLowerCase()]!);
  const [, hour, minute = "00", second = "", half, zone = ""] = CLOCK.exec(text) ?? [];
  if (hour === undefined || Number(hour) > 24 || YEAR.test(text)) return undefined;
  return `${hour}:${minute}${second}${half ? `${half}m` : ""}${zone}`;
}

/** As the list shows it. A year of under four digits would not be read back as itself. */
export function textOf({ local }: LocalTime): string {
  return local.startsWith("0") ? local.slice(0, 16).replace("T", " ") : momentText(local);
}

/** The times that a form opened with. */
export type Shown = Partial<Pick<Interval, "id" | "start" | "end">>;

/** A time that is still as it was shown keeps its seconds and nanoseconds. */
function exactly(typed: string, shown: LocalTime | null | undefined): string {
  return shown && typed === textOf(shown) ? shown.instant : typed;
}

/** A start's clock is on `date`. An end's is the next after the start, unless the interval is one of days. */
async function readOn(
  date: string | undefined,
  typed: Ends<string>,
  zone: string,
  were: Shown,
): Promise<Ends<string>> {
  const [startClock, endClock] = [typed.start, typed.end ?? ""].map(clockIn);
  const start = startClock ? `${date ?? "today"} ${startClock}` : exactly(typed.start, were.start);
  if (!endClock) return readEnds({ start, end: typed.end && exactly(typed.end, were.end) }, zone, were);
  const lastsDays = were.start && were.end && were.end.ms - were.start.ms >= DAY_MS;
  if (lastsDays || /^end\b/i.test(start)) {
    const endDate = were.end ? dateOf(were.end.local) : (date ?? "today");
    return readEnds({ start, end: `${endDate} ${endClock}` }, zone, were);
  }
  const first = await readEnds({ start, end: null }, zone, were);
  return readEnds({ start: first.start, end: endClock }, zone, were);
}

/** As instants. `were` are the times as shown, if they hold in this zone, and `date` is the day that the form is about. */
export async function timesMeant(
  typed: Ends<string>,
  zone: string,
  { were, date, nowMs }: { were: Shown; date: string | undefined; nowMs: number },
): Promise<Ends<string>> {
  if (were.id && clockIn(typed.start)) {
    const [from, to] = [were.start!.ms, were.end?.ms ?? nowMs];
    const onItsDate = await readOn(date, { start: typed.start, end: null }, zone, were);
    const moved = Date.parse(onItsDate.start) - from;
    // A shift from 22:00 to 06:00 that is given the start 01:00 began on its second day.
    if (Math.abs(moved) >= DAY_MS - CORRECTION_MS) {
      const beside = await readOn(plusDays(date!, -Math.sign(moved)), typed, zone, were).catch(() => null);
      const [start, end] = [Date.parse(beside?.start ?? ""), beside?.end ? Date.parse(beside.end) : nowMs];
      if (start < Math.min(to, end) && end > from && end - start < DAY_MS) return beside!;
    }
  }
  return readOn(date, typed, zone, were);
}
