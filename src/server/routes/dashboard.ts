import { createHash } from "node:crypto";
import { readFile } from "node:fs/promises";
import type { FastifyInstance } from "fastify";
import { packageFile } from "../../database/package-files";

const FILES: [route: string, file: string, type: string][] = [
  ["/dashboard", "index.html", "text/html; charset=utf-8"],
  ["/dashboard/app.js", "app.js", "text/javascript; charset=utf-8"],
  ["/dashboard/style.css", "style.css", "text/css; charset=utf-8"],
  ["/dashboard/icon.svg", "icon.svg", "image/svg+xml"],
];

// Plot writes a style element into each chart.
const CONTENT_POLICY =
  "default-src 'self'; style-src 'self' 'unsafe-inline'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

export async function dashboardRoutes(app: FastifyInstance): Promise<void> {
  const config = { access: () => "page" as const };
  for (const path of ["/", "/dashboard/"])
    app.get(path, { config }, (_request, reply) => reply.redirect("/dashboard"));
  for (const [route, file, type] of FILES) {
    const content = await readFile(packageFile("dist", "dashboard", file));
    const etag = `"${createHash("sha256").update(content).digest("base64url")}"`;
    app.get(route, { config }, (request, reply) => {
      reply
        .type(type)
        .headers({ etag, "cache-control": "no-cache", "content-security-policy": CONTENT_POLICY });
      return request.headers["if-none-match"] === etag ? reply.code(304).send() : reply.send(content);
    });
  }
}
