/** The third stage: what the other columns hold. Those are the name, the title, the zone, tags, texts and attributes. */
import type { Scope } from "../../../database/scope";
import { quote } from "../../../base/errors";
import { isOurAttribute, isOurColumn } from "../../export-columns";
import { isFilled } from "../../table";
import { namesZone } from "../cell-shapes";
import type { ImportOptions } from "../options";
import { attributeKeyOf } from "../read/labels";
import { FIELDS, type Field, MARKS, type Recipe, type Settings } from "../recipe";
import { type Doubt, oneOf } from "../refusal";
import * as Words from "../words";
import { type Naming, type Reading, columnsIn, startsOnClock, timeColumnsOf } from "./reading";
import type { Column, Sample } from "./sample";
import { identifyingColumns, tellingColumns } from "./telling-apart";

export interface Columns extends Pick<Recipe, "takesOtherColumns" | "identifiedBy"> {
  readonly columns: Readonly<Record<Field, readonly Column[]>>;
  readonly attributes: readonly Column[];
  readonly naming: Settings["naming"];
  readonly ignored: readonly Column[];
}

type Found = { sample: Sample; reading: Reading; options: ImportOptions; naming: Naming };

const MOST_STATED: Partial<Record<Field, number>> = { name: 1, start: 2, end: 2, timeZone: 2, day: 1 };
/** Enough to tell any two people's rows apart. */
const MOST_IDENTIFYING = 100;

export function bothHold(field: string, [first, second]: readonly Column[]): string {
  return `${quote(second!.header)} and ${quote(first!.header)} both hold the ${field}. Set column.${field} to one of them, or rename one.`;
}

/** The headers that `attributes` lists. */
function listedIn({ attributes = [] }: ImportOptions, sample: Sample): string[] {
  const lists = attributes.filter((list) => !/^(?:all|none)$/i.test(list));
  return lists.flatMap((list) =>
    sample.headers.includes(list) ? [list] : list.split(",").map((name) => name.trim()),
  );
}

/** Refuses a header or a number that the table lacks. */
export function checkStated(sample: Sample, options: ImportOptions): void {
  for (const field of FIELDS) {
    const columns = sample.stated(`column.${field}`, options.columns[field] ?? []);
    const doubt = (): Doubt => sample.whichOf(`column.${field}`, columns);
    if (columns.length > MOST_STATED[field]!)
      throw sample.refusal(`column.${field} is given too many times.`, doubt());
  }
  const missing = listedIn(options, sample).find((name) => sample.named(name).length === 0);
  const cause = `There is no column ${quote(missing)}, which attributes names.`;
  if (missing !== undefined) throw sample.refusal(cause, oneOf("attributes", ["all", "none"]));
}

/** The columns that could be the key, unless the caller has given them another use. */
function nameColumns(sample: Sample, { columns }: ImportOptions): Column[] {
  const stated = new Set(
    FIELDS.flatMap((field) => columns[field] ?? []).map((name) => sample.named(name)[0]),
  );
  return sample.plain("name").filter((column) => !stated.has(column));
}

/** The caller or the header says "name", where a header such as "title" only could be one. */
function hasCalledName(sample: Sample, options: ImportOptions): boolean {
  return options.columns.name !== undefined || nameColumns(sample, options).some(({ key }) => key === "name");
}

export function namingOf(sample: Sample, options: ImportOptions, namesRepeat: boolean): Naming {
  const [{ name }, names, plain] = [options.columns, nameColumns(sample, options), sample.plain("name")];
  if (name ? name.length === 0 : namesRepeat || names.length === 0) return "entries";
  const isTakenAsTitle = !name && names.length < plain.length;
  if (plain.length > 0 && sample.plain("start").length > 0 && !isTakenAsTitle) return "plain";
  return hasCalledName(sample, options) ? "named" : "entries";
}

/** Where the first column has the day's date and not the interval's own start, it is the `day`. Else any column of dates is. */
export function timeFields(
  sample: Sample,
  reading: Reading,
  { columns }: ImportOptions,
  isByName = false,
): Pick<Columns["columns"], "start" | "end" | "duration" | "pairs" | "day"> {
  const { start, end, length, pairs } = reading;
  const isOwn = start[0]?.says(Words.STARTS);
  const isDaily =
    start.length > 1
      ? !(end.length > 1 && (isByName || isOwn))
      : start.length > 0 && end.every(({ isEmpty }) => isEmpty) && length && !start[0]!.hasClocks && !isOwn;
  const other = (): Column[] => sample.saying(Words.DATE).filter((column) => column !== (start[0] ?? end[0]));
  const day = columns.day
    ? sample.stated("column.day", columns.day)
    : (isDaily ? start : other()).slice(0, 1);
  return { start, end, duration: length ? [length] : [], pairs, day };
}

/** The columns of breaks that a reading counts as part of its intervals. */
export function breaksBeside(sample: Sample, reading: Reading, takenOut: readonly unknown[]): Column[] {
  const times = timeColumnsOf(reading);
  // An interval that ends when a break starts has none of that break in it.
  const isEdge = times.some((column) => column.says(Words.BREAK));
  const holdsBreaks = ({ cells, side }: Column): boolean =>
    !(side && isEdge) && (cells.length === 0 || cells.some((cell) => /^[\d.,]|hour|min/.test(cell)));
  return sample
    .saying(Words.BREAK)
    .filter((column) => holdsBreaks(column) && !takenOut.includes(column) && !times.includes(column));
}

/** Such as `Cycle timezone`. They stay attributes too. Of two, the first is the start's and the second the end's. */
export function zonesByCells(columns: readonly Column[]): Column[] {
  const zones = columns.filter(
    (column) => column.says(Words.MENTIONS_ZONE, Words.SOME_ZONE) && column.mostly(namesZone),
  );
  if (zones[0]?.side === Words.ENDS && zones[1]?.side === Words.STARTS) return [zones[1], zones[0]];
  const hasTwoSides =
    zones[1]?.says(Words.ENDS, Words.ARRIVES, /destination/) && !zones[0]!.says(Words.ENDS, Words.ARRIVES);
  return hasTwoSides
    ? zones.slice(0, 2)
    : zones.filter((column) => column.says(Words.MENTIONS_ZONE)).slice(0, 1);
}

export function findColumns({ sample, reading, options, naming: given }: Found, scope: Scope): Columns {
  // Names are everybody's, so one person's titles must not use them up.
  const naming = scope.isUnlimited || hasCalledName(sample, options) ? given : "entries";
  const isPlain = naming === "plain";
  const used = new Set([...sample.all.filter(({ header }) => isOurColumn(header)), ...columnsIn(reading)]);
  const free = (columns: readonly Column[]): Column[] => columns.filter((column) => !used.has(column));
  const take = (columns: Column[]): Column[] => columns.filter((column) => used.add(column));
  const matching = (pattern: RegExp): Column[] => free(sample.saying(pattern));
  const single = (field: Field, columns = free(sample.plain(field))): Column[] => {
    if (columns.length <= 1) return columns;
    throw sample.refusal(bothHold(field, columns), sample.whichOf(`column.${field}`, columns), columns[1]);
  };
  const stated: Partial<Record<Field, Column[]>> = {};
  for (const field of FIELDS) {
    const names = options.columns[field];
    stated[field] = names?.flatMap((name) => sample.named(name).slice(0, field === "tags" ? undefined : 1));
    // A title such as the project may be an attribute too. A recipe lists those that are.
    if (!MARKS.includes(field) && !(field === "title" && options.guess)) take(stated[field] ?? []);
  }

  const names = free(nameColumns(sample, options)).filter(({ key }) => isPlain || key === "name");
  const name = stated.name ?? take(single("name", naming === "entries" ? [] : names));
  const isByName = name.length > 0;
  // A "Zone" may as well be a part of a warehouse.
  const zones = matching(/^zone$/).filter(
    (each) => each.isEmpty || each.mostly((cell) => /\/|^utc/i.test(cell)),
  );
  const zone =
    stated.timeZone ?? take(single("timeZone", isPlain ? undefined : matching(Words.ZONE).concat(zones)));
  const tags = stated.tags ?? take(isPlain ? single("tags") : matching(Words.TAGS));
  const id = stated.id ?? matching(Words.ID).slice(0, 1);
  const persons = matching(Words.PERSON);
  const person = stated.person ?? persons.slice(0, persons[0]?.words === "first name" ? 2 : 1);
  const firstOfEach = (patterns: RegExp[]): Column[] =>
    [...new Set(patterns.flatMap((pattern) => matching(pattern).slice(0, 1)))].slice(
      0,
      isByName ? 1 : undefined,
    );
  const titles = stated.title ?? firstOfEach(isByName ? Words.TITLES.slice(0, 1) : Words.TITLES);
  const description =
    stated.description ?? take(isPlain && isByName ? single("description") : firstOfEach(Words.DESCRIPTIONS));
  take(titles.filter((column) => !column.says(...Words.TITLES.slice(Words.FIRST_GROUPING_TITLE))));
  const isTitleFound = naming === "entries" && titles.length === 0 && !stated.title;
  const title = isTitleFound ? tellingColumns(free(sample.columns), description) : titles;
  const byCells = zone.length > 0 || stated.timeZone ? zone : zonesByCells(free(sample.columns));
  const timeZone = isPlain && byCells.length < 2 ? zone : byCells;

  const takesOtherColumns = options.attributes?.some((list) => /^all$/i.test(list)) ?? !isPlain;
  // Left out, a column of the token's own attribute would let other people's rows pass for the caller's.
  const ownKeys = options.attributes ? [] : scope.own.map(({ key }) => key);
  const listed = new Set(listedIn(options, sample).flatMap((each) => sample.named(each)));
  const keyOf = (column: Column): string => attributeKeyOf(column, options);
  const isWanted = (column: Column): boolean =>
    used.has(column) ? isOurAttribute(column.header) : takesOtherColumns || ownKeys.includes(keyOf(column));
  const attributes = take(
    sample.all.filter((each) => isFilled(each.header) && (listed.has(each) || isWanted(each))),
  );
  const telling = identifyingColumns(sample, id, person, isTitleFound ? title : [], startsOnClock(reading));
  const keys = new Set(telling.filter((column) => attributes.includes(column)).map(keyOf));
  const byTitle = isByName ? !hasCalledName(sample, options) : isTitleFound;
  const isOfTitles = options.naming ? /TITLE/.test(options.naming) : byTitle;
  const found = { name, title, tags, description, timeZone, id, person, break: stated.break ?? [] };
  return {
    columns: { ...found, ...timeFields(sample, reading, options, isByName) },
    attributes,
    takesOtherColumns,
    identifiedBy: options.identifiedBy ?? [...keys].slice(0, MOST_IDENTIFYING),
    naming: isByName ? (isOfTitles ? "TITLE" : "NAME") : isOfTitles ? "UNTITLED" : "ENTRY",
    ignored: free(sample.all).filter(
      (each) => isFilled(each.header) && !title.concat(timeZone).includes(each),
    ),
  };
}
