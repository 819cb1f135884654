import type { FastifyInstance } from "fastify";
import type { Database } from "../../database/database";
import { EXPORT_FORMATS, exportIntervals } from "../../files/export";
import { select } from "../../intervals/filter";
import { TimeReader } from "../../parse/time-reader";
import type { Clock } from "../../time/clock";
import { UNMETERED } from "../../time/limits";
import { RetryLater } from "../access/rate-limit";
import { exportFilter, importOptions } from "./file-parameters";

const MAX_FILE_BYTES = 50 * 1024 * 1024;
/** One runs and the others wait, each holding its file in memory. */
const MAX_IMPORTS = 4;
/** Another site's page can send a form, plain text or no type without asking. It cannot send any other. */
const TYPE_OF_A_FILE = /^(?!text\/plain|application\/x-www-form-urlencoded|multipart\/)[\w.+-]+\/[\w.+-]+/i;

function importRoute(app: FastifyInstance, database: Database, clock: Clock): void {
  let waiting = 0;
  let lastImport: Promise<unknown> = Promise.resolve();
  app.removeAllContentTypeParsers();
  app.addContentTypeParser(TYPE_OF_A_FILE, { parseAs: "buffer" }, (_request, bytes, done) =>
    done(null, bytes),
  );
  app.post("/import", { config: { access: () => "write" }, bodyLimit: MAX_FILE_BYTES }, (request) => {
    const options = importOptions(request);
    if (waiting >= MAX_IMPORTS) throw new RetryLater("Several imports are already waiting.", 10);
    waiting++;
    const bytes = (request.body as Buffer | undefined) ?? Buffer.alloc(0);
    request.body = undefined;
    const report = lastImport
      .then(async () =>
        (await import("../../files/import/import.js")).importFile(database, clock, bytes, options),
      )
      .finally(() => waiting--);
    lastImport = report.catch(() => undefined);
    return report;
  });
}

export function fileRoutes(app: FastifyInstance, database: Database, clock: Clock): void {
  app.register((scope, _options, done) => {
    importRoute(scope, database, clock);
    done();
  });

  for (const [ending, format] of Object.entries(EXPORT_FORMATS)) {
    // A calendar app cannot send a header, but it can send a password.
    app.get(
      `/export.${ending}`,
      { config: { access: () => "read", takesPassword: true } },
      async (request, reply) => {
        const filter = exportFilter(request);
        const { where } = select(filter, new TimeReader(filter, clock, UNMETERED));
        const left = new AbortController();
        reply.raw.once("close", () => left.abort());
        const { content, bytes } = await exportIntervals(database, where, format, left.signal);
        if (left.signal.aborted) content.destroy();
        return reply
          .type(format.type)
          .headers({
            "content-disposition": `attachment; filename="intervals.${ending}"`,
            "content-length": bytes,
            "cache-control": "no-store",
          })
          .send(content);
      },
    );
  }
}
