import { badInput } from "../../base/errors";

/** Takes the place of load.ts in a bundle for a browser, which the holidays of the world would make ten times as large. */
export function loadHolidays(): never {
  throw badInput(
    "Holiday regions are not available in a browser. List the dates in holidays, from the API's holidays query.",
    "holidayRegion",
  );
}
