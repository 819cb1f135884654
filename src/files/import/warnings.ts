/** Every warning of an import, with its words. docs/files.md lists them too. */
import { type Warning, type WarningCode, quote } from "../../base/errors";
import type { Doubt } from "./refusal";

const list = (texts: readonly string[]): string => texts.slice(0, 20).map(quote).join(", ");
const stored = (count: number): string => `${count} stored interval${count === 1 ? "" : "s"}`;
const were = (count: number, isDryRun: boolean): string =>
  isDryRun ? "would be" : count > 1 ? "were" : "was";

/** Of what is true of some rows. `rows` is such as `rows 4, 5 and 9`, and `text` is from the first of them. */
export const OF_ROWS = {
  READ_AS_UTC: (_: string, text: string) =>
    `${text ? `Times such as ${quote(text)}` : "Some events"} name no zone, and were read as UTC. Set timeZone to the zone that they are in.`,
  LONG_PAIRS: (rows: string) => `A time may be missing where a pair lasts over 16 hours: ${rows}.`,
  ROWS_ABOVE_HEADER: (rows: string) =>
    `Rows above the header look like intervals, and were left out: ${rows}.`,
  TOTALS_SKIPPED: (rows: string) => `Totals and repeated headers were left out: ${rows}.`,
  DAYS_OFF_SKIPPED: (rows: string) =>
    `Days with no start time and no length were left out as days off: ${rows}.`,
  NOTES_SKIPPED: (rows: string) => `Rows with no title and no times were left out: ${rows}.`,
  LOOKS_LIKE_TOTAL: (rows: string, label: string) =>
    `A row that says ${quote(label)} may be a total, but was saved as an interval: ${rows}.`,
  OPEN_INTERVALS: (rows: string) => `With no end, these are saved as still running: ${rows}.`,
  END_ON_NEXT_DAY: (_: string, start: string, advice = "") =>
    `An end that is earlier than its start, as after ${quote(start)}, was put on the next day.${advice}`,
  TWELVE_HOURS: (_: string, how: string) => `Times with no am or pm were read ${how}.`,
  DATES_FILLED_IN: (rows: string, given: string) =>
    given
      ? `The recipe completes the dates with ${given}. Change that for a file from another time.`
      : `Rows with no date were given the date above: ${rows}.`,
  WEEKDAY_DISAGREES: (rows: string, header: string) =>
    `${quote(header)} names another weekday than the start's in ${rows}.`,
  STAND_IN_TIMES: (rows: string) =>
    `A start in the year 1 or at the first instant of 1970, or an end in 9999, often stands for none. They were saved as written: ${rows}.`,
  WHOLE_DAYS: (_: string, cell: string) =>
    `In ${quote(cell)} a day is 24 hours and a week 7 days. A tracker may have meant working days.`,
  UNUSED_BREAKS: (rows: string, header: string) =>
    `The breaks under ${quote(header)} are counted as part of the intervals in ${rows}. Set column.break to take them out.`,
  LENGTH_DISAGREES: (rows: string, header: string, detail = "") =>
    `${quote(header)} disagrees with the times in ${rows}. ${detail}.`,
  ALIKE_ROWS: (rows: string) =>
    `The title, start and end of an earlier row come again in ${rows}. All are kept. Set alike=ONCE for one interval each.`,
  LAST_DAY_LEFT_OUT: () =>
    "Every end is a plain date, and that last day is left out. Set inclusiveEnd=true to take it in.",
  YEAR_CHANGED: () =>
    "The dates have no year, and pass between December and January. Those after that were put in the adjoining year.",
};
export type RowCode = keyof typeof OF_ROWS;

const WORDS = {
  ...OF_ROWS,
  OTHER_SHEETS: (sheet: string, all: string[]) =>
    `Only the sheet ${quote(sheet)} was read, of ${list(all)}. Set sheet to read another.`,
  NOT_EVENTS: () => "The calendar's tasks and journal entries were left out. Only events are imported.",
  UNKNOWN_ZONE: (id: string, used?: string) =>
    `The zone ${quote(id)} is unknown, so its ${used ? `times were read in ${used}` : "offset was taken to hold all year"}.`,
  COLUMNS_GUESSED: (what: string, how: string) => `No header names ${what}. They were read ${how}.`,
  NEAR_HEADER: (header: string, field: string) =>
    `The column ${quote(header)} is not used as the ${field}. If it is that, rename it or set column.${field}.`,
  TIMES_PAIRED: (how: string) => how,
  NO_END: (headers: string[]) =>
    headers.length > 0
      ? `Every interval is saved as open. If one of ${list(headers)} is the end, set column.end.`
      : "No column holds an end or a length, so every interval is saved as open.",
  UNUSED_TIMES: (headers: string[], reading: string) =>
    `The times under ${list(headers)} are no part of the intervals, which are read as ${reading}.`,
  UNUSED_ZONES: (headers: string[]) =>
    `The zones under ${list(headers)} were not used. Set column.timeZone to use them.`,
  LENGTH_FORMAT: (header: string, how: string) => `The lengths under ${quote(header)} were read ${how}.`,
  RULE_NOT_APPLIED: (header: string, key: string) =>
    `The column ${quote(header)} is not saved as the attribute ${quote(key)}, so that overlap rule does not see it. ` +
    (header === key
      ? "Set attributes to name it."
      : `Set saveAs=${key}, or change its header to ${quote(`attribute:${key}`)}.`),
  UNUSUAL_SPELLING: (unusual: [value: string, [key: string, usual: string]][]) =>
    "An overlap rule takes each spelling for another value, so these rows could double-book: " +
    `${unusual.map(([value, [key, usual]]) => `${quote(key)} has ${quote(value)} for ${quote(usual)}`).join(", ")}. ` +
    "Set respell=true to save the usual spelling.",
  TEXT_LEFT_OUT: (what: string) => `Some text is too long for an interval, and was left out: ${what}.`,
  ALL_ROWS_YOURS: (header: string, values: string[], own: string) =>
    `The column ${quote(header)} has both ${values.map(quote).join(" and ")}, but every row is saved with ${own}. ` +
    "If some rows are other people's, take them out of the file.",
  ROWS_SKIPPED: (count: number, areOthers: boolean) =>
    `${count} rows ${areOthers ? "are not yours" : "could not be read"}, and were left out. See skipped.`,
  OVERLAPS_SKIPPED: (count: number, isDryRun: boolean) =>
    `${count} of the file's intervals would break an overlap rule, and ${were(count, isDryRun)} left out. See skipped.`,
  NOT_YOURS_SKIPPED: (count: number, isDryRun: boolean) =>
    `${count} of the file's intervals would replace what you may not change, and ${were(count, isDryRun)} left out. See skipped.`,
  // `some` names a few stored intervals by their titles and local times.
  REPLACED: (
    count: number,
    isDryRun: boolean,
    some: string,
    losses: string[],
    byName: boolean,
    clears: boolean,
  ) =>
    `${stored(count)} ${were(count, isDryRun)} replaced, such as ${some}.` +
    (losses.length > 0 ? ` What is lost: the stored ${losses.join(" and ")}.` : "") +
    (byName
      ? " They have the same names as rows. To keep both, set column.name= so that rows are entries."
      : "") +
    (clears ? " Set emptyCells=KEEP to keep what the file lacks." : ""),
  REPEATS_REMOVED: (count: number, isDryRun: boolean) =>
    `The calendar has cancelled ${stored(count)}, or its series no longer have them. They ${were(2, isDryRun)} deleted.`,
  NOT_IN_FILE: (count: number, some: string) =>
    `Within its span, the file no longer has ${stored(count)} with this tag, such as ${some}. Set mirror=true to delete them.`,
  LOCKED_NOT_IN_FILE: (count: number, name: string) =>
    `Within its span, the file no longer has ${stored(count)} with this tag that you may not change, such as ${quote(name)}. ` +
    "Those stay, so a row that is a change to one is counted twice.",
  LOOKS_CHANGED: (count: number, some: string) =>
    `New rows look like changes to ${stored(count)}, such as ${some}, which may now be counted twice. ` +
    "Set lookAlikes=REPLACE to delete the stored ones, or KEEP if they are other things.",
};

type Code = keyof typeof WORDS;
type Facts<Of extends Code> = Parameters<(typeof WORDS)[Of]>;
export type ImportWarningCode = Code | WarningCode;

export type RaisedWarning = Warning<ImportWarningCode> & { readonly doubt?: Doubt };

export function warningOf<Of extends Code>(code: Of, facts: Facts<Of>, doubt?: Doubt): RaisedWarning {
  return { code, message: (WORDS[code] as (...given: unknown[]) => string)(...facts), doubt };
}

const MAX_WARNINGS = 50;

/** Of a file as it is opened, where the same words may come for each of its events. */
export class Warnings extends Map<string, RaisedWarning> {
  add<Of extends Code>(code: Of, facts: Facts<Of>, doubt?: Doubt): void {
    const warning = warningOf(code, facts, doubt);
    if (this.size < MAX_WARNINGS) this.set(warning.message, warning);
  }
}
