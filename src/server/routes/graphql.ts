import { setImmediate as yieldToOthers } from "node:timers/promises";
import { type ApolloServer, HeaderMap, type HTTPGraphQLRequest } from "@apollo/server";
import type { FastifyInstance, FastifyRequest } from "fastify";
import { REQUEST_BUDGET, tooMuchWork } from "../../api/budget";
import { COSTS } from "../../base/costs";
import type { Gate } from "../access/gate";
import type { HttpContext } from "../graphql/apollo";
import type { Documents } from "../graphql/documents";
import type { Executor } from "../graphql/executor";
import { LongBody } from "../graphql/long-body";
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

interface Answer {
  readonly status: number;
  readonly headers: Iterable<[string, string]>;
  readonly text: string | Buffer;
}

/** A browser opening the address. It gets the page alone, so it needs no key. */
function wantsSandbox({ method, headers }: FastifyRequest): boolean {
  return method === "GET" && headers.accept?.startsWith("text/html") === true;
}

function toApollo(request: FastifyRequest, gate: Gate, documents: Documents): HTTPGraphQLRequest {
  const { method, url, body } = request;
  const headers = new HeaderMap();
  for (const name of PASSED_HEADERS) {
    const value = request.headers[name];
    if (typeof value === "string") headers.set(name, value);
  }
  // Apollo would refuse every plain GET, which is how urql sends queries.
  if (method === "GET" && gate.isFirstParty(request.raw)) headers.set("apollo-require-preflight", "true");
  // All of these get JSON. So does an empty header, which spares Apollo parsing it twice.
  if (PLAIN_ACCEPTS.has(request.headers.accept)) headers.set("accept", "");
  // A kept-alive connection holds its last request, which would keep a large body from being collected young.
  request.body = undefined;
  const search = url.includes("?") ? url.slice(url.indexOf("?")) : "";
  const sent = method === "POST" ? body : { query: new URLSearchParams(search).get("query") };
  checkRequestShape(sent, (query) => documents.find(query));
  return { method, headers, search, body };
}

async function answerOne(
  apollo: ApolloServer<HttpContext>,
  httpGraphQLRequest: HTTPGraphQLRequest,
  context: HttpContext,
): Promise<Answer> {
  const {
    status = 200,
    headers,
    body,
  } = await apollo.executeHTTPGraphQLRequest({ httpGraphQLRequest, context: () => Promise.resolve(context) });
  if (body.kind !== "complete") throw new Error("The executor never answers in parts.");
  return { status, headers, text: body.string };
}

/** In order, so that each operation sees the writes before it. Apollo's own batching runs them all at once. */
async function answerBatch(
  apollo: ApolloServer<HttpContext>,
  request: HTTPGraphQLRequest,
  operations: unknown[],
  context: HttpContext,
): Promise<Answer> {
  const { tally } = context;
  const texts: string[] = [];
  request.headers.set("accept", "");
  for (const body of operations) {
    const before = tally.spent;
    const text =
      before < REQUEST_BUDGET
        ? (await answerOne(apollo, { ...request, body }, context)).text.toString()
        : JSON.stringify({ data: null, errors: [refusal()] });
    // Introspection spends no budget, so an answer costs at least what its length does.
    tally.spent = Math.max(tally.spent, before + COSTS.answerText(text.length));
    texts.push(text);
    await yieldToOthers();
  }
  return {
    status: 200,
    headers: [["content-type", "application/json; charset=utf-8"]],
    text: `[${texts.join()}]`,
  };
}

function refusal(): object {
  const { message, extensions } = tooMuchWork();
  return { message, extensions };
}

export function graphqlRoute(
  app: FastifyInstance,
  apollo: ApolloServer<HttpContext>,
  executor: Executor,
  gate: Gate,
  servesSandbox: boolean,
): void {
  const isSandbox = (request: FastifyRequest): boolean => servesSandbox && wantsSandbox(request);

  function answer(request: FastifyRequest, context: HttpContext): Promise<Answer> {
    if (isSandbox(request)) return answerOne(apollo, SANDBOX_REQUEST, context);

    const forApollo = toApollo(request, gate, executor.documents);
    const { body } = forApollo;
    if (!Array.isArray(body) || body.length === 0) return answerOne(apollo, forApollo, context);
    gate.rateLimit.count(context.caller.id, body.length - 1);
    return answerBatch(apollo, forApollo, body, context);
  }

  async function answerLong(request: FastifyRequest, body: LongBody, context: HttpContext): Promise<Answer> {
    const calculated = await executor.calculateUnparsed(body, context);
    request.body = calculated?.envelope ?? body.parse();
    return answer(request, { ...context, result: calculated?.result });
  }

  app.route({
    method: ["GET", "POST"],
    url: "/graphql",
    config: { access: (request) => (isSandbox(request) ? "page" : "read") },
    async handler(request, reply) {
      const context = { caller: request.caller!, requestId: request.id, tally: { spent: 0 } };
      const { status, headers, text } = await (request.body instanceof LongBody
        ? answerLong(request, request.body, context)
        : answer(request, context));
      for (const [name, value] of headers) reply.header(name, value);
      reply.code(status).header("cache-control", "no-store");
      return text;
    },
  });
}
