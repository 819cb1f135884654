import type { FastifyInstance } from "fastify";
import type { Database } from "../../database/database";
import type { Metrics } from "../metrics";

export function healthRoutes(app: FastifyInstance, database: Database, { registry }: Metrics): void {
  const config = { access: () => "probe" as const };
  app.get("/healthz", { config }, () => ({ status: "ok" }));
  app.get("/readyz", { config }, async () => {
    const fault = await database.fault();
    if (fault) throw fault;
    return { status: "ready" };
  });
  app.get("/metrics", { config: { access: () => "whole service" } }, (_request, reply) => {
    reply.type(registry.contentType);
    return registry.metrics();
  });
}
