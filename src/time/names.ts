/** English names of months and weekdays. */
import { WEEKDAYS } from "./calendar";

export const MONTH_NAMES: readonly string[] =
  "January February March April May June July August September October November December".split(" ");

export const WEEKDAY_NAMES: readonly string[] = WEEKDAYS.map((day) => day[0] + day.slice(1).toLowerCase());

function spellings(
  names: readonly string[],
  first: number,
  extra: Record<string, number>,
): Map<string, number> {
  const numbers = new Map(Object.entries(extra));
  names.forEach((name, index) => {
    numbers.set(name.toLowerCase(), first + index);
    numbers.set(name.toLowerCase().slice(0, 3), first + index);
  });
  return numbers;
}

/** Lower-case spellings, 1 for January. */
export const MONTH_NUMBERS: ReadonlyMap<string, number> = spellings(MONTH_NAMES, 1, { sept: 9 });

/** Lower-case spellings, 0 for Monday. */
export const WEEKDAY_NUMBERS: ReadonlyMap<string, number> = spellings(WEEKDAY_NAMES, 0, {
  tues: 1,
  weds: 2,
  thur: 3,
  thurs: 3,
});
