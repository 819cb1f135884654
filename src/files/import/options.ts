/** The import's parameters. */
import { z } from "zod";
import { EXISTING } from "../../intervals/saving";
import { DATE_ORDERS } from "../../parse/options";
import { badInput } from "../../base/errors";
import {
  type Parameters,
  READING,
  choice,
  flag,
  nonEmpty,
  parametersOf,
  repeated,
  text,
} from "../parameters";

export const FIELDS = [
  "name",
  "title",
  "start",
  "end",
  "duration",
  "tags",
  "description",
  "timeZone",
] as const;
export type Field = (typeof FIELDS)[number];

export const DURATION_UNITS = ["HOURS", "MINUTES", "SECONDS", "MILLISECONDS", "DAYS"] as const;
export type DurationUnit = (typeof DURATION_UNITS)[number];

/** What `32:11` is as a length, and `9.30` as a time of day. */
export const DURATION_FORMATS = ["H:MM", "M:SS"] as const;
export const CLOCK_FORMATS = ["H.MM", "DECIMAL", "DAY_FRACTION"] as const;

const digits = (pattern: RegExp, message: string): z.ZodOptional<z.ZodType<number>> =>
  z.string(message).regex(pattern, message).transform(Number).optional();

const IMPORT = z.strictObject({
  ...READING,
  dateOrder: choice([...DATE_ORDERS, "YMD"]),
  year: digits(/^(?!0000)\d{4}$/, "must have four digits"),
  month: z
    .string("must be given once")
    .regex(/^(?!0000)\d{4}-(?:0[1-9]|1[0-2])$/, "must be like 2025-03")
    .optional(),
  day: z.iso.date("must be like 2025-03-07").optional(),
  clockFormat: choice(CLOCK_FORMATS),
  clockHours: choice(["12", "24"]),
  durationUnit: choice(DURATION_UNITS),
  durationFormat: choice([...DURATION_FORMATS, "H.MM"]),
  encoding: text,
  file: text,
  sheet: text,
  header: digits(/^\d\d?$/, "must be the number of the header's row, or 0 for none"),
  pairs: choice(["FIRST", "ALL"]),
  alike: choice(["KEEP", "ONCE"]),
  dryRun: flag,
  existing: choice(EXISTING),
  invalidRows: choice(["REFUSE", "SKIP"]),
  attributes: repeated,
  tag: repeated,
  mirror: flag,
  during: text,
  ...Object.fromEntries(FIELDS.map((field) => [`column.${field}`, repeated])),
});

export interface ImportOptions extends z.infer<typeof IMPORT> {
  /** As they were given. */
  readonly parameters: Parameters;
  /** The headers or numbers that the caller gives for a field. An empty list says that it has none. */
  readonly columns: Partial<Record<Field, string[]>>;
  readonly tags: string[];
}

export function importOptions(parameters: Parameters): ImportOptions {
  const given = parametersOf(IMPORT, parameters);
  const stated = (field: string): string[] | undefined =>
    nonEmpty((given as Record<string, unknown>)[`column.${field}`] as string[] | undefined);
  const tags = nonEmpty(given.tag) ?? [];
  if (given.mirror && tags.length === 0)
    throw badInput(
      "mirror needs a tag, which says which stored intervals came from this source. Set tag.",
      "tag",
    );
  return {
    ...given,
    parameters,
    columns: Object.fromEntries(FIELDS.map((field) => [field, stated(field)])),
    attributes: given.attributes?.map((value) => value || "none"),
    tags,
  };
}

/** As if these parameters had been given too. */
export function answered(options: ImportOptions, answer: Parameters): ImportOptions {
  return importOptions({ ...options.parameters, ...answer });
}
