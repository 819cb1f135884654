/** `2024-H1`, `2024-Q1`, `2024-03` and `2024-W05`, and `Q1 2024` as people type it. */
import { splitClock } from "../clock/split-clock";
import { checkedDay, checkedWeekDay } from "../dates/check-fields";
import { LocalReading } from "../dates/place-in-zone";
import { type Reading, invalid } from "../reading";

const KEY = /^(\d{4})(?:[- ]?([hq])(\d)|-?w(\d\d)|-(\d\d))$/;
const YEAR_LAST = /^([hq]\d)[- ](\d{4})$/;

export function readDateKey(text: string): Reading | undefined {
  const clock = splitClock(text.replace(/(?<=\d)\[/, " ["));
  const match = KEY.exec(clock.date.replace(YEAR_LAST, "$2-$1"));
  if (!match) return undefined;
  const [, yearDigits, letter, digit, week, month] = match;
  const year = Number(yearDigits);
  if (week !== undefined) return new LocalReading(checkedWeekDay(year, Number(week), 1), "WEEK", clock);
  if (month !== undefined) return new LocalReading(checkedDay(year, Number(month), 1), "MONTH", clock);
  const months = letter === "q" ? 3 : 6;
  const firstMonth = (Number(digit) - 1) * months + 1;
  if (firstMonth < 1 || firstMonth > 12)
    throw invalid(letter === "q" ? "Quarters run from Q1 to Q4." : "Halves are H1 and H2.");
  return new LocalReading(checkedDay(year, firstMonth, 1), letter === "q" ? "QUARTER" : "HALF_YEAR", clock);
}
