import { Readable } from "node:stream";
import type { FastifyInstance, FastifyRequest } from "fastify";
import { z } from "zod";
import type { Database } from "../../database/database";
import { exportCsv } from "../../intervals/csv/export";
import { CsvImporter } from "../../intervals/csv/import";
import { select } from "../../intervals/filter";
import { INTERVAL_STATUSES } from "../../intervals/interval";
import { DATE_ORDERS, NUMBER_MEANINGS } from "../../parse/options";
import { TimeReader } from "../../parse/time-reader";
import type { Clock } from "../../time/clock";
import { badInput, quote } from "../../time/errors";
import { UNMETERED } from "../../time/limits";
import { RetryLater } from "../access/rate-limit";

const MAX_FILE_BYTES = 50 * 1024 * 1024;
/** One runs and the others wait, each holding its file in memory. */
const MAX_IMPORTS = 4;

const text = z.string("must be given once").optional();

function choice<Value extends string>(values: readonly [Value, ...Value[]]): z.ZodType<Value | undefined> {
  return z
    .string()
    .toUpperCase()
    .pipe(z.enum(values, `must be one of ${values.join(", ")}`))
    .optional();
}

const READING = { timeZone: text, dateOrder: choice(DATE_ORDERS), numbers: choice(NUMBER_MEANINGS) };

const IMPORT_PARAMETERS = z.strictObject({
  ...READING,
  encoding: text,
  dryRun: z.union([z.literal("").transform(() => true), z.stringbool()], "must be true or false").optional(),
});

const tagList = z.union([z.string().transform((tag) => [tag]), z.array(z.string())]).default([]);

const EXPORT_PARAMETERS = z.strictObject({
  ...READING,
  search: text,
  tags: tagList,
  tag: tagList,
  status: choice(INTERVAL_STATUSES),
  overlaps: text,
  containedIn: text,
  contains: text,
});

/** A misspelt parameter is refused: ignoring `dryrun` would write, and ignoring a filter would export too much. */
function parametersOf<Shape extends z.ZodObject>(shape: Shape, { query }: FastifyRequest): z.infer<Shape> {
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

function importRoute(app: FastifyInstance, importer: CsvImporter): void {
  let waiting = 0;
  let lastImport: Promise<unknown> = Promise.resolve();
  // Another site's page can send a form or plain text without asking. It cannot send text/csv.
  app.removeAllContentTypeParsers();
  app.addContentTypeParser("text/csv", { parseAs: "buffer" }, (_request, bytes, done) => done(null, bytes));
  app.post("/import", { config: { access: () => "write" }, bodyLimit: MAX_FILE_BYTES }, (request) => {
    const options = parametersOf(IMPORT_PARAMETERS, request);
    options.encoding ??= declaredCharset(request);
    if (waiting >= MAX_IMPORTS) throw new RetryLater("Several imports are already waiting.", 10);
    waiting++;
    const bytes = (request.body as Buffer | undefined) ?? Buffer.alloc(0);
    const report = lastImport.then(() => importer.import(bytes, options)).finally(() => waiting--);
    lastImport = report.catch(() => undefined);
    return report;
  });
}

export function csvRoutes(app: FastifyInstance, database: Database, clock: Clock): void {
  app.register((scope, _options, done) => {
    importRoute(scope, new CsvImporter(database, clock));
    done();
  });

  app.get("/export.csv", { config: { access: () => "read" } }, async (request, reply) => {
    const { dateOrder, numbers, tag, tags, ...filter } = parametersOf(EXPORT_PARAMETERS, request);
    const allTags = [...tag, ...tags.flatMap((list) => list.split(",")).filter((each) => each !== "")];
    const reader = new TimeReader({ dateOrder, numbers }, clock, UNMETERED);
    const pieces = exportCsv(database, select({ ...filter, tags: allTags }, reader));
    // Until the first page is in hand, a failure can still be a proper error. Later it cuts the connection.
    const first = await pieces.next();
    const stream = Readable.from(pieces, { objectMode: false });
    stream.unshift(first.value);
    return reply
      .type("text/csv; charset=utf-8")
      .header("content-disposition", 'attachment; filename="intervals.csv"')
      .header("cache-control", "no-store")
      .send(stream);
  });
}
