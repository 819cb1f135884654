/** The service words its refusals for programs. The page has no such arguments to set, and shows no names. */
import { dateText } from "../words";

const DAY_OR_MONTH = "Which is the day, and which the month?";
const AM_OR_PM = /am on the next day\. Write which\.$/;
const OPEN_DATE = /(?<![\d/-])(\d\d?)([/-])(\d\d?)(?:\2(\d{4}))?(?![\d/:-])/g;

const REWORDINGS: [RegExp, string][] = [
  [/It could be .* Set dateOrder to say which\./, DAY_OR_MONTH],
  [/, or set dateOrder to have it read as \d+/, ""],
  [/Use slashes, and set dateOrder\./, "Write the months in letters."],
  [/It could be .* Set numbers to say which\./, "Write a time like 9:30, or a date like 3 Feb 2024."],
  [/set timeZone to one of those/, "choose one of those as the zone"],
  [/ holidayRegions lists them all\./, ""],
  [/ Use updateInterval to move its end\./, " Open it to move its end."],
  [/Swap them, or set reversed .*/, "Swap them."],
  [/Start later, or leave it out of stopping\./, "Try again in a moment."],
  [/ Use one of WRITE_KEYS.*/, ""],
  [/is not yours to change\./, "is locked."],
  [/This token writes only/, "You can change only"],
  [
    /^The filter selects .*/,
    "Some of them were changed elsewhere meanwhile, so nothing was done. Check the number.",
  ],
  // A made name begins with its title.
  [/^("[^"]+) \d{4}-\S+Z(?: #\w+| \(\d+\))*(?=" (?:is locked|has changed|already|would))/, "$1"],
];

export function forPeople(message: string): string {
  return REWORDINGS.reduce((text, [words, plain]) => text.replace(words, plain), message);
}

/** What may be put in place of a text that was refused for having two meanings. */
export function choicesFor(typed: string, refusal: string): string[] {
  if (AM_OR_PM.test(refusal)) return ["am", "pm"].map((half) => `${typed.trim()} ${half}`);
  if (!refusal.endsWith(DAY_OR_MONTH)) return [];
  return [true, false].map((isDayFirst) =>
    typed.replace(OPEN_DATE, (whole, first: string, _, second: string, year?: string) => {
      const [day, month] = (isDayFirst ? [first, second] : [second, first]).map(Number) as [number, number];
      if (month < 1 || month > 12) return whole;
      const name = dateText(`2000-${String(month).padStart(2, "0")}-01`, { month: "long" });
      return [day, name, year].join(" ").trim();
    }),
  );
}
