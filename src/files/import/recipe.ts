/** How to read one file: a plain value that `guess` gives and `read` takes. As a query string, it can be sent again. */
import { z } from "zod";
import { DATE_ORDERS } from "../../parse/options";
import { isOurAttribute } from "../export-columns";
import type { Row } from "../table";
import { type Parameters, READING, choice, flag, queryOf, text } from "../parameters";

// prettier-ignore
export const FIELDS = ["name", "title", "start", "end", "duration", "tags", "description", "timeZone", "break", "pairs",
  "day", "id", "person"] as const;
/** Those that a reply always lists. */
export const MAIN_FIELDS = FIELDS.slice(0, FIELDS.indexOf("break"));
/** These only mark an entry or its day, and leave their columns free for other uses. */
export const MARKS: readonly Field[] = ["day", "id", "person"];
export type Field = (typeof FIELDS)[number];

export const DURATION_UNITS = ["HOURS", "MINUTES", "SECONDS", "MILLISECONDS", "DAYS"] as const;
export type DurationUnit = (typeof DURATION_UNITS)[number];
/** What `32:11` is as a length, and `9.30` as a time of day. */
export const DURATION_FORMATS = ["H:MM", "M:SS"] as const;
export const CLOCK_FORMATS = ["H.MM", "DECIMAL"] as const;

export const written = (pattern: RegExp, message: string): z.ZodString =>
  z.string("must be given once").regex(pattern, message);

/** docs/files.md says what each means. */
export const SETTINGS = z.object({
  ...READING,
  startZone: text,
  endZone: text,
  dateOrder: choice([...DATE_ORDERS, "YMD"]),
  dottedOrder: choice(DATE_ORDERS),
  year: written(/^(?!0000)\d{4}$/, "must have four digits")
    .transform(Number)
    .optional(),
  month: written(/^(?!0000)\d{4}-(?:0[1-9]|1[0-2])$/, "must be like 2025-03").optional(),
  day: z.iso.date("must be like 2025-03-07").optional(),
  clockFormat: choice([...CLOCK_FORMATS, "DAY_FRACTION"]),
  clockHours: choice(["12", "24", "NIGHT"]),
  sharedHalf: flag,
  bareEnd: choice(["CLOCK", "YEAR"]),
  durationUnit: choice(DURATION_UNITS),
  durationFormat: choice([...DURATION_FORMATS, "H.MM"]),
  durationEnds: flag,
  breakFormat: choice(["TIMES", ...DURATION_UNITS]),
  naming: choice(["NAME", "TITLE", "ENTRY", "UNTITLED"]),
  saveAs: text,
  respell: flag,
  extraCells: choice(["REFUSE", "SKIP"]),
  emptyCells: choice(["CLEAR", "KEEP"]),
  invalidRows: choice(["REFUSE", "SKIP"]),
  alike: choice(["KEEP", "ONCE"]),
});
export type Settings = Readonly<z.infer<typeof SETTINGS>>;

export interface Place {
  /** From 0. */
  readonly place: number;
  readonly header: string;
}

export const cellOf = ({ cells }: Row, column: Pick<Place, "place"> | undefined): string =>
  cells[column?.place ?? -1]?.trim() ?? "";

export interface Recipe {
  /** The parameters that lead to the rows: the sheet, the header's row, the layout and the like. */
  readonly table: Parameters;
  readonly headers: readonly string[];
  /** A start or an end may be a date and a time of day, and `pairs` are more of them. Titles come best first. */
  readonly columns: Readonly<Record<Field, readonly Place[]>>;
  readonly attributes: readonly Place[];
  /** A column that a later file adds is an attribute too. */
  readonly takesOtherColumns: boolean;
  /** The attributes in which two entries of one name differ only if they are different things. */
  readonly identifiedBy: readonly string[];
  readonly settings: Settings;
}

const none = FIELDS.map((field): [Field, readonly Place[]] => [field, []]);
export const NO_COLUMNS = Object.fromEntries(none) as Recipe["columns"];

export const isByName = ({ settings: { naming } }: Pick<Recipe, "settings">): boolean =>
  naming === "NAME" || naming === "TITLE";

/** What a parameter can call a column: its header, unless that is blank or comes earlier too. */
export function nameIn(headers: readonly string[], { place, header }: Place): string {
  return header.trim() !== "" && headers.indexOf(header) === place ? header : `#${place + 1}`;
}

/** For tags and attributes, a header stands for every column that has it, however many there are next time. */
function byHeader(places: readonly Place[]): string[] {
  const nameOf = ({ place, header }: Place): string =>
    /^(?:\s*|all|none)$/i.test(header) ? `#${place + 1}` : header;
  return [...new Set(places.map(nameOf))];
}

export function queryOfRecipe(recipe: Recipe): string {
  const { table, headers, columns, attributes, takesOtherColumns, identifiedBy, settings } = recipe;
  // The second `In` is `In#2`, wherever it stands next time.
  const nameOf = ({ place, header }: Place): string => {
    const count = headers.slice(0, place + 1).filter((each) => each === header).length;
    return count > 1 && header.trim() !== "" ? `${header}#${count}` : nameIn(headers, { place, header });
  };
  const names = (field: Field): string[] =>
    field === "tags" ? byHeader(columns.tags) : columns[field].map(nameOf);
  const used = new Set(FIELDS.flatMap((field) => (MARKS.includes(field) ? [] : columns[field])));
  const named = attributes.filter((column) => !isOurAttribute(column.header));
  return queryOf({
    guess: "false",
    ...Object.fromEntries(FIELDS.map((field) => [`column.${field}`, names(field)])),
    ...table,
    attributes: takesOtherColumns
      ? ["all", ...byHeader(named.filter((each) => used.has(each)))]
      : byHeader(named),
    identifiedBy,
    ...Object.fromEntries(Object.entries(settings).map(([name, value]) => [name, value?.toString()])),
  });
}
