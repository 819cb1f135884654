/** The query parameters of the import and the exports. */
import type { FastifyRequest } from "fastify";
import { z } from "zod";
import { DURATION_UNITS, FIELDS, type ImportOptions } from "../../files/import/options";
import type { IntervalFilter } from "../../intervals/filter";
import { INTERVAL_STATUSES } from "../../intervals/interval";
import { EXISTING } from "../../intervals/saving";
import { DATE_ORDERS, NUMBER_MEANINGS, type ParseOptions } from "../../parse/options";
import { badInput, quote } from "../../time/errors";

const text = z.string("must be given once").optional();
const flag = z
  .union([z.literal("").transform(() => true), z.stringbool()], "must be true or false")
  .optional();
const repeated = z.union([z.string().transform((one) => [one]), z.array(z.string())]).optional();
const nonEmpty = (values: string[] | undefined): string[] | undefined =>
  values?.filter((value) => value !== "");
const list = repeated.transform((lists) => nonEmpty(lists?.flatMap((each) => each.split(","))));

function choice<Value extends string>(values: readonly [Value, ...Value[]]): z.ZodType<Value | undefined> {
  return z
    .string()
    .toUpperCase()
    .pipe(z.enum(values, `must be one of ${values.join(", ")}`))
    .optional();
}

const READING = {
  timeZone: text,
  dateOrder: choice(DATE_ORDERS),
  numbers: choice(NUMBER_MEANINGS),
  inclusiveEnd: flag,
  locale: text,
};

const IMPORT = z.strictObject({
  ...READING,
  encoding: text,
  dryRun: flag,
  durationUnit: choice(DURATION_UNITS),
  existing: choice(EXISTING),
  invalidRows: choice(["REFUSE", "SKIP"]),
  attributes: repeated,
  tag: repeated,
  sheet: text,
  during: text,
  ...Object.fromEntries(FIELDS.map((field) => [`column.${field}`, repeated])),
});

const EXPORT = z.strictObject({
  ...READING,
  ...{
    search: text,
    text,
    title: text,
    ids: list,
    tags: list,
    tag: repeated,
    anyTags: list,
    withoutTags: list,
  },
  ...{
    open: flag,
    longerThan: text,
    shorterThan: text,
    status: choice(INTERVAL_STATUSES),
    overlaps: text,
    containedIn: text,
    contains: text,
  },
  "attribute.KEY": text,
});

/** A misspelt parameter is refused: ignoring `dryrun` would write, and ignoring a filter would export too much. */
function parametersOf<Shape extends z.ZodObject>(shape: Shape, query: unknown): z.infer<Shape> {
  const { data, error } = shape.safeParse(query);
  if (!error) return data;
  const issue = error.issues[0]!;
  if (issue.code !== "unrecognized_keys")
    throw badInput(`${String(issue.path[0])} ${issue.message}.`, String(issue.path[0]));
  throw badInput(
    `${quote(issue.keys[0])} is not a parameter here. They are ${Object.keys(shape.shape).join(", ")}.`,
  );
}

/** Clients add "charset=utf-8" without looking, so only another charset says anything. */
function declaredCharset({ headers }: FastifyRequest): string | undefined {
  return /;\s*charset="?(?!utf-?8)([\w-]+)/i.exec(headers["content-type"] ?? "")?.[1];
}

export function importOptions(request: FastifyRequest): ImportOptions {
  const given = parametersOf(IMPORT, request.query);
  const stated = (field: string): string[] | undefined =>
    nonEmpty((given as Record<string, unknown>)[`column.${field}`] as string[] | undefined);
  return {
    ...given,
    encoding: given.encoding ?? declaredCharset(request),
    columns: Object.fromEntries(FIELDS.map((field) => [field, stated(field)])),
    attributes: given.attributes?.map((value) => value || "none"),
    tags: nonEmpty(given.tag) ?? [],
  };
}

export function exportFilter({ query }: FastifyRequest): IntervalFilter & ParseOptions {
  const entries = Object.entries(query as Record<string, string | string[]>);
  const keyIn = (name: string): string | undefined => /^attribute[.:](.+)$/s.exec(name)?.[1];
  const {
    tag = [],
    tags = [],
    ...others
  } = parametersOf(EXPORT, Object.fromEntries(entries.filter(([name]) => keyIn(name) === undefined)));
  const attributes = entries.flatMap(([name, values]) =>
    keyIn(name) === undefined ? [] : [values].flat().map((value) => ({ key: keyIn(name)!, value })),
  );
  return { ...others, tags: [...tag, ...tags], attributes };
}
