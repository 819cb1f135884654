/** A year of invented work and incidents, up to now. It has nothing long, which would swamp the hours in a report. */
import { dateOf, plusDays } from "../dates";
import type { IntervalInput } from "../generated/operations";
import { clockText } from "../words";

const WORK = [
  ["Design review", "Mill", "Brand", "design"],
  ["Label sketches", "Mill", "Labels", "design"],
  ["Checkout page", "Bakery", "Web shop", "build"],
  ["Order emails", "Bakery", "Web shop", "build"],
  ["Planting map", "Orchard", "Maps", "build"],
  ["Client call", "Orchard", "Maps", "meeting"],
  ["Fix reports", "Library", "Catalogue", "support"],
] as const;
const INCIDENTS = ["Checkout outage", "Slow search", "Mail delayed", "Certificate expired"];

/** `now` is a local time. */
export function sampleYear(timeZone: string, now: string): IntervalInput[] {
  let seed = 29;
  const random = (count: number): number => (seed = (seed * 48_271) % 2_147_483_647) % count;
  const clockAt = (minute: number): string => new Date(minute * 60_000).toISOString().slice(11, 16);
  const inputs: IntervalInput[] = [];

  for (let daysAgo = 365; daysAgo >= 0; daysAgo--) {
    const date = plusDays(dateOf(now), -daysAgo);
    const add = (
      title: string,
      minute: number,
      minutes: number,
      tag: string,
      pairs: Record<string, string> = {},
    ): void => {
      if (daysAgo === 0 && clockAt(Math.min(minute + minutes, 1439)) >= clockText(now)) return;
      const attributes = Object.entries(pairs).map(([key, value]) => ({ key, value }));
      inputs.push({
        title,
        start: `${date} ${clockAt(minute)}`,
        end: `start+${minutes}m`,
        timeZone,
        tags: [tag],
        attributes,
      });
    };
    if (random(9) === 0)
      add(INCIDENTS[random(4)]!, random(1440), 10 + random(200), "incident", {
        severity: random(3) ? "low" : "high",
      });
    if (new Date(date).getUTCDay() % 6 === 0 || random(14) === 0) continue;
    add("Standup", 540, 15, "meeting");
    for (let minute = 560 + random(20); minute < 990;) {
      const [title, client, project, tag] = WORK[random(WORK.length)]!;
      const minutes = 30 + 5 * random(tag === "meeting" ? 7 : 26);
      add(title, minute, minutes, tag, { client, project });
      minute += minutes + (minute < 750 && minute + minutes > 720 ? 45 : random(15));
    }
  }
  return inputs;
}
