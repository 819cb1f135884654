/** The import's questions and their answers, in words. */
import type { Choice } from "../api/client";

const QUESTIONS: Record<string, string> = {
  encoding: "Which of these reads right?",
  dateOrder: "Does the day or the month come first?",
  locale: "Which language are the dates in?",
  timeZone: "Which zone are the times in?",
  year: "The dates have no year. Which year is the first in?",
  month: "The days have no month. Which month is it?",
  day: "The times have no date. Which day are they on?",
  clockFormat: "How are the times of day written?",
  durationUnit: "What do the durations count?",
  durationFormat: "How are the durations written?",
  breakFormat: "What do the breaks count?",
  numbers: "What do the numbers count?",
  during: "Some events repeat for ever. Which repeats do you want?",
  sheet: "Which sheet?",
  file: "Which file of the archive?",
  attributes: "Which other columns should be saved?",
  "column.start": "Which columns hold the times?",
  "column.end": "Which columns hold the times?",
  "column.duration": "Which columns hold the times?",
  "column.timeZone": "Which column holds the time zone?",
};

const LABELS: Record<string, string> = {
  "dateOrder=DMY": "Day first",
  "dateOrder=MDY": "Month first",
  "dateOrder=YMD": "Year first",
  "numbers=EXCEL": "Excel’s serial numbers",
  "clockFormat=H.MM": "Hours and minutes",
  "clockFormat=DECIMAL": "Hours with a fraction",
  "durationFormat=H:MM": "Hours and minutes",
  "durationFormat=H.MM": "Hours and minutes",
  "durationFormat=M:SS": "Minutes and seconds",
  "clockHours=12": "A clock of 12 hours",
  "clockHours=24": "A clock of 24 hours",
  "clockHours=NIGHT": "Night shifts, which start in the evening",
  "sharedHalf=true": "They start in the evening",
  "sharedHalf=false": "They start in the morning",
  "lookAlikes=REPLACE": "Delete the stored ones",
  "lookAlikes=KEEP": "Keep both",
  "inclusiveEnd=true": "Include the last day",
  "inclusiveEnd=false": "Leave the last day out",
  "invalidRows=SKIP": "Leave these rows out",
  "existing=SKIP": "Keep the stored ones",
  "alike=ONCE": "One interval for each",
  "mirror=true": "Delete them",
  "respell=true": "Use the usual spelling",
  "respell=false": "Keep the file’s spelling",
  "bareEnd=CLOCK": "They are times of day",
  "bareEnd=YEAR": "They are years",
};
/** What it does to give a field no column. */
const WITH_NONE: Record<string, string> = {
  "column.end": "Read each row by itself",
  "column.duration": "Leave them running",
};

export function questionFor(parameter: string): string {
  const [, field] = /^column\.(.+)/.exec(parameter) ?? [];
  return QUESTIONS[parameter] ?? (field ? `Which column holds the ${field}?` : "Which of these is right?");
}

export function labelOf(parameter: string, { value, query, note }: Choice): string {
  const known = LABELS[query && parameter !== "dateOrder" ? query : `${parameter}=${value}`];
  if (known) return known;
  if (note && (query || /^(?:saveAs|attributes|column\.(?:start|end|duration|break))$/.test(parameter)))
    return note;
  if (parameter === "locale") return new Intl.DisplayNames("en", { type: "language" }).of(value) ?? value;
  if (/^(?:durationUnit|breakFormat|numbers)$/.test(parameter))
    return value[0] + value.slice(1).toLowerCase().replace("_", " ");
  if (!parameter.startsWith("column.")) return value;
  return value ? `Use “${value}”` : (WITH_NONE[parameter] ?? "Use no column");
}
