import type { IncomingMessage } from "node:http";
import { type FastifyInstance, errorCodes } from "fastify";
import type { GraphQLSchema } from "graphql";
import { Budget, REQUEST_BUDGET } from "../../api/budget";
import { EXPORT_FORMATS, exportIntervals } from "../../files/export";
import { MAX_FILE_BYTES } from "../../files/table";
import { select } from "../../intervals/filters/filter";
import { TimeReader } from "../../parse/time-reader";
import type { Clock } from "../../time/clock";
import { COSTS } from "../../base/costs";
import { badInput } from "../../base/errors";

import { type RateLimit, RetryLater } from "../access/rate-limit";
import { exportFilter, importOptionsOf } from "./file-parameters";

/** One runs and the others wait, each holding its file in memory. */
const MAX_IMPORTS = 4;
/** Another site's page can send a form, plain text or no type without asking. It cannot send any other. */
const TYPE_OF_A_FILE = /^(?!text\/plain|application\/x-www-form-urlencoded|multipart\/)[\w.+-]+\/[\w.+-]+/i;

/** Straight into one buffer, where Fastify would hold the file twice. Pages that are never filled take no memory. */
async function bytesOf(upload: IncomingMessage): Promise<Buffer> {
  const room = Number(upload.headers["content-length"] ?? MAX_FILE_BYTES);
  if (room > MAX_FILE_BYTES) throw new errorCodes.FST_ERR_CTP_BODY_TOO_LARGE();
  const bytes = Buffer.allocUnsafeSlow(room);
  let length = 0;
  try {
    for await (const piece of upload.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>)
      if ((length += piece.length) <= room) piece.copy(bytes, length - piece.length);
      else break;
  } catch {
    throw badInput("The upload was cut short. Nothing was imported.");
  }
  if (length <= room) return bytes.subarray(0, length);
  upload.resume();
  throw new errorCodes.FST_ERR_CTP_BODY_TOO_LARGE();
}

function importRoute(app: FastifyInstance, clock: Clock, rateLimit: RateLimit): void {
  let waiting = 0;
  let lastImport: Promise<unknown> = Promise.resolve();
  app.removeAllContentTypeParsers();
  app.addContentTypeParser(TYPE_OF_A_FILE, (_request: unknown, upload: IncomingMessage) => bytesOf(upload));
  app.post("/import", { config: { access: () => "write" }, bodyLimit: MAX_FILE_BYTES }, (request) => {
    const options = importOptionsOf(request);
    if (waiting >= MAX_IMPORTS) throw new RetryLater("Several imports are already waiting.", 10);
    waiting++;
    const bytes = (request.body as Buffer | undefined) ?? Buffer.alloc(0);
    request.body = undefined;
    const report = lastImport
      .then(async () =>
        (await import("../../files/import/import.js")).importFile(
          request.caller!.store.database,
          clock,
          bytes,
          options,
        ),
      )
      .finally(() => {
        waiting--;
        rateLimit.charge(request.caller!.id, bytes.length * COSTS.importedByte);
      });
    lastImport = report.catch(() => undefined);
    return report;
  });
}

export function fileRoutes(
  app: FastifyInstance,
  schema: GraphQLSchema,
  clock: Clock,
  rateLimit: RateLimit,
): void {
  app.register((scope, _options, done) => {
    importRoute(scope, clock, rateLimit);
    done();
  });

  for (const [ending, format] of Object.entries(EXPORT_FORMATS)) {
    // A calendar app cannot send a header, but it can send a password.
    app.get(
      `/export.${ending}`,
      { config: { access: () => "read", takesPassword: true } },
      async (request, reply) => {
        const filter = exportFilter(request, schema);
        const { where } = select(filter, new TimeReader(filter, clock, new Budget(REQUEST_BUDGET)));
        const left = new AbortController();
        reply.raw.once("close", () => left.abort());
        const { content, bytes } = await exportIntervals(
          request.caller!.store.database,
          where,
          format,
          left.signal,
        );
        rateLimit.charge(request.caller!.id, bytes * COSTS.exportedByte);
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
