import { type ApolloServer, HeaderMap, type HTTPGraphQLRequest } from "@apollo/server";
import type { FastifyInstance, FastifyReply, FastifyRequest } from "fastify";
import type { HttpContext } from "../graphql/apollo";
import { checkRequestShape } from "../graphql/request-limits";

/** All that Apollo reads: the body's type, the reply's, and the two that its CSRF guard accepts. */
const PASSED_HEADERS = ["content-type", "accept", "x-apollo-operation-name", "apollo-require-preflight"];

const PLAIN_ACCEPTS = new Set([undefined, "*/*", "application/json"]);

const SANDBOX_REQUEST: HTTPGraphQLRequest = {
  method: "GET",
  headers: new HeaderMap([["accept", "text/html"]]),
  search: "",
  body: undefined,
};

/** A browser opening the address. It gets the page alone, so it needs no key. */
function wantsSandbox({ method, headers }: FastifyRequest): boolean {
  return method === "GET" && headers.accept?.startsWith("text/html") === true;
}

function toApollo(request: FastifyRequest): HTTPGraphQLRequest {
  const { method, url, body } = request;
  const headers = new HeaderMap();
  for (const name of PASSED_HEADERS) {
    const value = request.headers[name];
    if (typeof value === "string") headers.set(name, value);
  }
  // All of these get JSON. So does an empty header, which spares Apollo parsing it twice.
  if (PLAIN_ACCEPTS.has(request.headers.accept)) headers.set("accept", "");
  // A kept-alive connection holds its last request, which would keep a large body from being collected young.
  request.body = undefined;
  const search = url.includes("?") ? url.slice(url.indexOf("?")) : "";
  checkRequestShape(method === "POST" ? body : { query: new URLSearchParams(search).get("query") });
  return { method, headers, search, body };
}

export function graphqlRoute(
  app: FastifyInstance,
  apollo: ApolloServer<HttpContext>,
  servesSandbox: boolean,
): void {
  const isSandbox = (request: FastifyRequest): boolean => servesSandbox && wantsSandbox(request);
  app.route({
    method: ["GET", "POST"],
    url: "/graphql",
    config: { access: (request) => (isSandbox(request) ? "page" : "read") },
    async handler(request: FastifyRequest, reply: FastifyReply) {
      const {
        status = 200,
        headers,
        body,
      } = await apollo.executeHTTPGraphQLRequest({
        httpGraphQLRequest: isSandbox(request) ? SANDBOX_REQUEST : toApollo(request),
        context: () => Promise.resolve({ caller: request.caller!, requestId: request.id }),
      });
      if (body.kind !== "complete") throw new Error("The executor never answers in parts.");
      for (const [name, value] of headers) reply.header(name, value);
      reply.code(status).header("cache-control", "no-store");
      return body.string;
    },
  });
}
