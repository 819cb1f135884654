/* eslint-disable @typescript-eslint/no-require-imports -- A plain require is lazy, and a bundler can follow it. */
import type Holidays from "date-holidays";

/** date-chinese looks for the Earth's orbit beside `default`, not in it. Its releases that mend this need Node 22. */
function mendChineseCalendar(): void {
  const orbit = require("astronomia/data/vsop87Bearth") as { default: object };
  Object.assign(orbit, orbit.default);
}

/** Loaded on first use, as it takes a fifth of a second. */
export function loadHolidays(): typeof Holidays {
  mendChineseCalendar();
  return require("date-holidays") as typeof Holidays;
}
