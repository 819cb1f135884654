/** The query parameters of the import and the exports. */
import type { FastifyRequest } from "fastify";
import { GraphQLNonNull, type GraphQLSchema, assertInputObjectType, coerceInputValue } from "graphql";
import { z } from "zod";
import { TimediffError, badInput } from "../../base/errors";
import { type ImportOptions, importOptions } from "../../files/import/options";
import {
  type Parameters,
  READING,
  choice,
  flag,
  nonEmpty,
  parametersOf,
  repeated,
  text,
} from "../../files/parameters";
import type { IntervalFilter } from "../../intervals/filters/filter";
import { INTERVAL_STATUSES } from "../../intervals/interval";
import { DATE_ORDERS, type ParseOptions } from "../../parse/options";

const list = repeated.transform((lists) => nonEmpty(lists?.flatMap((each) => each.split(","))));

const EXPORT = z.strictObject({
  ...READING,
  dateOrder: choice(DATE_ORDERS),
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
    startsIn: text,
    endsIn: text,
    contains: text,
  },
  "attribute.KEY": text,
  filter: text,
});

/** Clients add "charset=utf-8" without looking, so only another charset says anything. */
function declaredCharset({ headers }: FastifyRequest): string | undefined {
  return /;\s*charset="?(?!utf-?8)([\w-]+)/i.exec(headers["content-type"] ?? "")?.[1];
}

export function importOptionsOf(request: FastifyRequest): ImportOptions {
  return importOptions({ encoding: declaredCharset(request), ...(request.query as Parameters) });
}

/** It is checked against the schema's own type, so it takes whatever a query's filter does. */
function filterIn(json: string, schema: GraphQLSchema): IntervalFilter {
  const refuse = (cause: string): never => {
    throw badInput(`filter must be an IntervalFilter as JSON. ${cause}`, "filter");
  };
  const type = new GraphQLNonNull(assertInputObjectType(schema.getType("IntervalFilter")));
  try {
    return coerceInputValue(JSON.parse(json), type, (path, _value, { message }) =>
      refuse(path.length > 0 ? `At ${path.join(".")}: ${message}` : message),
    ) as IntervalFilter;
  } catch (error) {
    if (error instanceof TimediffError) throw error;
    return refuse(`${(error as Error).message}.`);
  }
}

/** The other parameters hold as well as `filter`, which takes their zone and options unless it has its own. */
export function exportFilter(
  { query }: FastifyRequest,
  schema: GraphQLSchema,
): IntervalFilter & ParseOptions {
  const entries = Object.entries(query as Record<string, string | string[]>);
  const keyIn = (name: string): string | undefined => /^attribute[.:](.+)$/s.exec(name)?.[1];
  const {
    tag = [],
    tags = [],
    filter,
    ...others
  } = parametersOf(EXPORT, Object.fromEntries(entries.filter(([name]) => keyIn(name) === undefined)));
  const attributes = entries.flatMap(([name, values]) =>
    keyIn(name) === undefined ? [] : [values].flat().map((value) => ({ key: keyIn(name)!, value })),
  );
  const anyOf = filter === undefined ? undefined : [filterIn(filter, schema)];
  return { ...others, tags: [...tag, ...tags], attributes, anyOf };
}
