/** A year of invented work, incidents and leases, up to today. */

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

export function sampleYear(timeZone: string, now: number): object[] {
  let seed = 29;
  const random = (count: number): number => (seed = (seed * 48_271) % 2_147_483_647) % count;
  const inputs: object[] = [];
  const add = (
    title: string,
    start: string,
    length: string,
    tags: string[],
    attributes: Record<string, string> = {},
  ): void =>
    void inputs.push({
      title,
      start,
      end: `start+${length}`,
      timeZone,
      tags,
      attributes: Object.entries(attributes).map(([key, value]) => ({ key, value })),
    });
  const dateOf = (daysAgo: number): Date => new Date(now - daysAgo * 86_400_000);
  const at = (daysAgo: number, minutes: number): string =>
    `${dateOf(daysAgo).toISOString().slice(0, 10)} ${Math.floor(minutes / 60)}:${String(minutes % 60).padStart(2, "0")}`;

  for (let day = 365; day >= 1; day--) {
    if (random(9) === 0)
      add(INCIDENTS[random(4)]!, at(day, random(1440)), `${10 + random(200)}m`, ["incident"], {
        severity: random(3) ? "low" : "high",
      });
    if (dateOf(day).getUTCDay() % 6 === 0 || random(14) === 0) continue;
    add("Standup", at(day, 540), "15m", ["meeting"]);
    for (let minute = 560 + random(20); minute < 990;) {
      const [title, client, project, tag] = WORK[random(WORK.length)]!;
      const minutes = 30 + 5 * random(tag === "meeting" ? 7 : 26);
      add(title, at(day, minute), `${minutes}m`, [tag], { client, project });
      minute += minutes + (minute < 750 && minute + minutes > 720 ? 45 : random(15));
    }
  }
  add("Studio lease", at(700, 0), "5y", ["lease"]);
  add("Van lease", at(200, 0), "3y", ["lease"]);
  return inputs;
}
