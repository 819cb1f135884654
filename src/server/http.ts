/** The HTTP server, and what every request passes through. */
import { IncomingMessage } from "node:http";
import cors from "@fastify/cors";
import fastify, { type FastifyInstance, type FastifyRequest } from "fastify";
import type { Logger } from "pino";
import { TimediffError } from "../base/errors";
import { type Caller, passwordAsBearer } from "./access/caller";
import type { Gate } from "./access/gate";
import type { ErrorReporter } from "./graphql/errors";
import { LongBody, SHORT_BODY_BYTES } from "./graphql/long-body";
import { MAX_BODY_BYTES } from "./graphql/request-limits";
import { errorHandler } from "./http-errors";
import { requestIdOf } from "./logging";
import type { Metrics } from "./metrics";
import type { Settings } from "./settings";

/** A probe and a page hold no data, and need no key. What is about the whole service is not for a scope. */
type Access = "probe" | "page" | "read" | "write" | "whole service";

declare module "fastify" {
  interface FastifyContextConfig {
    access?(request: FastifyRequest): Access;
    /** The key may also be the password of HTTP Basic. A browser sends that unasked, so only downloads take it. */
    takesPassword?: boolean;
  }
  interface FastifyRequest {
    caller: Caller | undefined;
  }
}

export interface HttpParts {
  readonly settings: Settings;
  readonly gate: Gate;
  readonly reporter: ErrorReporter;
  readonly metrics: Metrics;
  readonly log: Logger;
}

/** Node hands every request to upgrade to the WebSocket server. Java's client offers HTTP/2 on ordinary ones. */
class Request extends IncomingMessage {
  declare private offersUpgrade: boolean;

  get upgrade(): boolean {
    return this.offersUpgrade && this.headers.upgrade?.toLowerCase() === "websocket";
  }

  set upgrade(value: boolean) {
    this.offersUpgrade = value;
  }
}

const UPLOAD_TIMEOUT_MS = 300_000;

function admit(request: FastifyRequest, gate: Gate): void | Promise<void> {
  // A route that forgot to say needs a key.
  const access = request.routeOptions.config.access?.(request) ?? (request.is404 ? "page" : "write");
  if (access === "probe") return;
  gate.checkHost(request.raw);
  if (access === "page") return;
  gate.checkOrigin(request.raw);
  const { authorization } = request.headers;
  const enter = (caller: Caller): void => {
    request.caller = caller;
    const { scope } = caller.store.database;
    if (access === "write") scope.checkWrites();
    if (access === "whole service") scope.checkIsUnlimited("Metrics");
  };
  const caller = gate.admit(
    request.raw,
    request.routeOptions.config.takesPassword ? passwordAsBearer(authorization) : authorization,
  );
  return "then" in caller ? caller.then(enter) : enter(caller);
}

function acceptJson(app: FastifyInstance): void {
  // Bodies are never merged into other objects, so scanning each for "__proto__" would guard nothing.
  const parseJson = app.getDefaultJsonParser("ignore", "ignore");
  app.addContentTypeParser<Buffer>("application/json", { parseAs: "buffer" }, (request, bytes, done) => {
    if (bytes.length > SHORT_BODY_BYTES) done(null, new LongBody(bytes));
    else void parseJson(request, bytes.toString(), done);
  });
}

export async function createHttp({
  settings,
  gate,
  reporter,
  metrics,
  log,
}: HttpParts): Promise<FastifyInstance> {
  const app = fastify({
    http: { IncomingMessage: Request },
    bodyLimit: MAX_BODY_BYTES,
    genReqId: requestIdOf,
    requestTimeout: UPLOAD_TIMEOUT_MS,
    return503OnClosing: false,
  });
  acceptJson(app);
  app.decorateRequest("caller", undefined);
  app.setErrorHandler(errorHandler(reporter));
  app.setNotFoundHandler(() => {
    throw new TimediffError(
      "NOT_FOUND",
      "There is nothing here. The API is at /graphql, and the dashboard at /dashboard.",
    );
  });
  const { CORS_ORIGINS } = settings;
  if (CORS_ORIGINS.length > 0) {
    await app.register(cors, {
      origin: CORS_ORIGINS.includes("*") ? "*" : CORS_ORIGINS,
      exposedHeaders: ["retry-after", "x-request-id"],
    });
  }

  app.addHook("onRequest", (request, reply, done) => {
    reply.header("x-request-id", request.id).header("x-content-type-options", "nosniff");
    const admitting = admit(request, gate);
    if (admitting) admitting.then(() => done(), done);
    else done();
  });
  app.addHook("onResponse", (request, reply, done) => {
    // The route, not the URL: a query string may hold a user's text, or a key sent by mistake.
    const route = request.routeOptions.url ?? "unknown";
    const { statusCode: status, elapsedTime } = reply;
    metrics.requestSeconds.observe({ route, status }, elapsedTime / 1000);
    const level = route === "/healthz" || route === "/readyz" ? "debug" : "info";
    log[level](
      { requestId: request.id, method: request.method, route, status, ms: Math.round(elapsedTime * 10) / 10 },
      "request",
    );
    done();
  });
  return app;
}
