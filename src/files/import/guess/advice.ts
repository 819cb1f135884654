/** What a person should know of how the columns were read, before any row is. */
import { distance } from "fastest-levenshtein";
import type { OverlapRule } from "../../../intervals/overlaps/claims";
import { quote } from "../../../base/errors";
import { isOurAttribute, isOurColumn } from "../../export-columns";
import { filterInTurns } from "../../give-way";
import { remembered } from "../../remembered";
import { namesZone } from "../cell-shapes";
import { attributeKeyOf, looksLike } from "../read/labels";
import { hasTwoParts } from "../read/lengths";
import { MAIN_FIELDS, MARKS, type Recipe } from "../recipe";
import { type Doubt, answerOf, oneOf } from "../refusal";
import { type RaisedWarning, warningOf } from "../warnings";
import * as Words from "../words";
import type { Guess } from "./guess";
import { otherReadings } from "./other-readings";
import { describe, isOpen, startsOnClock } from "./reading";
import type { Column } from "./sample";
import { holdsOtherTimes } from "./times";

/** One slip of the fingers away, two in a long word. Swapping two letters counts as one. */
function isNearly(key: string, known: string): boolean {
  if (key === known || key.length <= 2 || key[0] !== known[0]) return false;
  return (
    distance(key, known) <= (known.length > 6 ? 2 : 1) || [...key].sort().join() === [...known].sort().join()
  );
}

function* nearHeaders({ sample, options, recipe }: Guess): Iterable<RaisedWarning> {
  const spare = new Set([...recipe.ignored, ...recipe.attributes]);
  const missing = MAIN_FIELDS.filter(
    (field) => recipe.columns[field].length === 0 && !options.columns[field],
  );
  for (const column of sample.columns.filter(
    (each) => spare.has(each) && !recipe.columns.title.includes(each),
  )) {
    const near = missing.find((field) => isNearly(column.key, field.toLowerCase()));
    if (near)
      yield warningOf("NEAR_HEADER", [column.header, near], sample.whichOf(`column.${near}`, [column]));
  }
}

function* unusedZones({ sample, recipe }: Guess): Iterable<RaisedWarning> {
  const zones: readonly Column[] = recipe.columns.timeZone;
  const holdsZones = (column: Column): boolean =>
    column.mostly(namesZone) || (column.says(Words.MENTIONS_ZONE) && !column.isEmpty);
  const unused = sample.columns.filter(
    (each) => !zones.includes(each) && !isOurColumn(each.header) && holdsZones(each),
  );
  const doubt = sample.whichOf("column.timeZone", unused);
  const how = `from ${quote(zones[0]?.header)}. Set column.timeZone= if the times are not local`;
  if (unused.length > 0) yield warningOf("UNUSED_ZONES", [unused.map(({ header }) => header)], doubt);
  // An offset may as well stand beside times that are in UTC.
  else if (zones[0]?.says(/offset/)) yield warningOf("COLUMNS_GUESSED", ["the zones", how], doubt);
}

/** How the lengths were read, where they may be meant otherwise, and the format for that. */
function doubtOfLengths({ reading, settings, spans }: Guess, cells: readonly string[]): string[] {
  // `7.30` and `8.45` are seldom fractions of an hour.
  const minutes = cells.flatMap((cell) => /^\d+[.,](\d+)$/.exec(cell)?.[1] ?? []);
  const isClocklike =
    minutes.every((digits) => /^[0-5][05]?$/.test(digits)) && /15|30|45/.test(minutes.join());
  if (isClocklike && settings.durationFormat !== "H.MM" && (settings.durationUnit ?? "HOURS") === "HOURS")
    return ["as hours with a fraction. They may be hours and minutes", "H.MM"];
  // `1.200` among whole numbers, or beside a decimal comma.
  const dotted = cells.filter((cell) => cell.includes("."));
  if (
    dotted.length > 0 &&
    dotted.length < cells.length &&
    dotted.every((cell) => /^[1-9]\d{0,2}\.\d{3}$/.test(cell))
  )
    return ["with the point as a decimal mark. If it marks thousands, take it out"];
  // As hours and minutes most rows run into the next, and as minutes and seconds none does.
  const sorted = settings.durationFormat === "H:MM" ? spans.toSorted((a, b) => a.start - b.start) : [];
  const overlaps = (scale: number): number =>
    sorted.filter(({ start, length }, at) => start + length / scale > (sorted[at + 1]?.start ?? NaN)).length;
  const doOverlap = overlaps(1) > Math.max(1, sorted.length / 2) && overlaps(60) === 0;
  if (!doOverlap || !startsOnClock(reading) || !cells.every(hasTwoParts)) return [];
  return ["as hours and minutes, so the rows overlap. They may be minutes and seconds", "M:SS"];
}

async function* unusedTimes(guess: Guess): AsyncIterable<RaisedWarning> {
  const { sample, options, reading, recipe } = guess;
  const fields = Object.entries(recipe.columns).filter(([field]) => !["title", ...MARKS].includes(field));
  const used = new Set(fields.flatMap(([, columns]) => columns));
  const isUnused = remembered(
    async (column: Column) =>
      !used.has(column) && !isOurColumn(column.header) && holdsOtherTimes(guess, column),
  );
  const names = (await filterInTurns(sample.columns, isUnused, 10)).map((column) => sample.nameOf(column));
  const lacksEnd = isOpen(reading) && !options.columns.end;
  if (names.length > 0 && lacksEnd) yield warningOf("NO_END", [names], await otherReadings(guess, "end"));
  else if (names.length > 0)
    yield warningOf(
      "UNUSED_TIMES",
      [names, describe(reading)],
      await otherReadings(guess, "start", isUnused),
    );
  // A file with a `Start` and nothing else means its intervals to be open. One with a `Hire date` may not.
  else if (lacksEnd && !options.columns.start && sample.plain("start").length === 0)
    yield warningOf("NO_END", [[]]);
}

/** What a recipe states is no guess, but a later file may have columns that it knows nothing of. */
export async function* adviceOn(guess: Guess): AsyncIterable<RaisedWarning> {
  const { sample, options, reading, settings, isBacked } = guess;
  const { length, end } = reading;
  const guessed = (what: string, how: string, doubt: Doubt): RaisedWarning =>
    warningOf("COLUMNS_GUESSED", [what, how], doubt);
  yield* nearHeaders(guess);
  if (options.parameters["column.timeZone"] === undefined) yield* unusedZones(guess);
  if (!isBacked && options.guess)
    yield guessed("the times", `as ${describe(reading)}`, await otherReadings(guess, "start"));
  const [how, ...formats] = length && end.length === 0 ? doubtOfLengths(guess, length.cells) : [];
  if (how && (!options.durationFormat || (!options.guess && formats[0] === "H.MM")))
    yield warningOf("LENGTH_FORMAT", [length!.header, how], oneOf("durationFormat", formats));
  const closes = length && end.length > 0 && !options.columns.duration && settings.durationEnds !== false;
  if (closes && !length.says(...Words.DURATIONS.slice(0, 2)))
    yield guessed(
      "the lengths",
      `from ${quote(length.header)}, where the end is empty`,
      oneOf("column.duration", [""]),
    );
  if (settings.bareEnd && !options.bareEnd && startsOnClock(reading))
    yield guessed(
      "what the bare numbers among the ends are",
      "as years",
      oneOf("bareEnd", ["CLOCK", "YEAR"]),
    );
  yield* unusedTimes(guess);
  if (sample.layout.warning) yield sample.layout.warning;
}

/** A column such as `Room` or `booking.room`, which looks like a rule's attribute and is not saved as it, would let its rows clash unseen. */
export function* unruledColumnsIn(recipe: Recipe, rules: readonly OverlapRule[]): Iterable<RaisedWarning> {
  const { attributes: columns, settings } = recipe;
  const saved = columns.map((column) => attributeKeyOf(column, settings));
  const headers = [...saved, ...recipe.headers.map((header) => header.trim())];
  const listed = columns.flatMap(({ header }) => (isOurAttribute(header) ? [] : header));
  for (const { attribute: key } of rules.filter(({ attribute }) => !saved.includes(attribute))) {
    const header = headers.find((each) => looksLike(each, key));
    if (!header) continue;
    const saveAs = header === key ? undefined : [settings.saveAs ?? [], key].flat().join();
    const attributes = saved.includes(header) ? undefined : [...new Set(listed), header].join();
    const answer = answerOf(
      { ...(saveAs && { saveAs }), ...(attributes && { attributes }) },
      `Save it as ${quote(key)}`,
    );
    yield warningOf("RULE_NOT_APPLIED", [header, key], {
      parameter: saveAs ? "saveAs" : "attributes",
      answers: [answer],
    });
  }
}
