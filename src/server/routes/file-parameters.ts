/** The query parameters of the import and the exports. */
import type { FastifyRequest } from "fastify";
import { z } from "zod";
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
import type { IntervalFilter } from "../../intervals/filter";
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
    contains: text,
  },
  "attribute.KEY": text,
});

/** Clients add "charset=utf-8" without looking, so only another charset says anything. */
function declaredCharset({ headers }: FastifyRequest): string | undefined {
  return /;\s*charset="?(?!utf-?8)([\w-]+)/i.exec(headers["content-type"] ?? "")?.[1];
}

export function importOptionsOf(request: FastifyRequest): ImportOptions {
  return importOptions({ encoding: declaredCharset(request), ...(request.query as Parameters) });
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
