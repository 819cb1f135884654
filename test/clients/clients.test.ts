/** Real clients on their default settings. */
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { ApolloClient, HttpLink, InMemoryCache, gql } from "@apollo/client";
import { BatchHttpLink } from "@apollo/client/link/batch-http";
import { PersistedQueryLink } from "@apollo/client/link/persisted-queries";
import { Client, cacheExchange, fetchExchange } from "@urql/core";
import { useService } from "../support/service";

const api = useService("embedded", { RATE_LIMIT: "1000" });
const sha256 = (text: string) => createHash("sha256").update(text).digest("hex");
const diffOf = (fields: string, year = 2025) => `{ diff(start: "2024", end: "${year}") { ${fields} } }`;
const send = (body: unknown) =>
  api.fetch("/graphql", {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: JSON.stringify(body),
  });
const answerTo = async (body: unknown): Promise<any> => (await send(body)).json();
const codeOf = ({ errors }: any) => errors?.[0].extensions.code;

function watched() {
  const sent: any[] = [];
  const watching = (url: any, init: any) => (
    sent.push({ method: init.method, body: init.body && JSON.parse(init.body) }),
    fetch(url, init)
  );
  return { sent, uri: `${api.url}/graphql`, fetch: watching };
}

test("urql queries by GET and writes by POST, and a GET never writes", async () => {
  const { sent, uri, fetch } = watched();
  const client = new Client({ url: uri, exchanges: [cacheExchange, fetchExchange], fetch });
  const create = 'mutation { createInterval(input: { name: "a", start: "2024" }) { name } }';
  expect((await client.query(diffOf("days"), {})).data.diff.days).toBe(366);
  expect((await api.fetch(`/graphql?query=${encodeURIComponent(create)}`)).status).toBe(405);
  expect((await client.mutation(create, {})).data.createInterval.name).toBe("a");
  expect(sent.map(({ method }) => method)).toEqual(["GET", "POST"]);
});

test("Apollo Client sends a query's text once, and its hash from then on", async () => {
  const { sent, ...http } = watched();
  const client = new ApolloClient({
    cache: new InMemoryCache(),
    link: new PersistedQueryLink({ sha256 }).concat(new HttpLink(http)),
  });
  for (let round = 0; round < 2; round++)
    expect(
      (await client.query<any>({ query: gql(diffOf("hours")), fetchPolicy: "no-cache" })).data.diff.hours,
    ).toBe(8784);
  expect(sent.map(({ body }) => "query" in body)).toEqual([false, true, false]);
});

test("a persisted query meets the limits, needs its own hash, and is dropped when the store is full", async () => {
  const persisted = (query: string) => ({
    extensions: { persistedQuery: { version: 1, sha256Hash: sha256(query) } },
  });
  const wide = `{ ${Array.from({ length: 201 }, (_, index) => `a${index}: __typename`).join(" ")} }`;
  expect(codeOf(await answerTo({ query: wide, ...persisted(wide) }))).toBe("LIMIT_EXCEEDED");
  expect(codeOf(await answerTo(persisted(wide)))).toBe("PERSISTED_QUERY_NOT_FOUND");
  expect((await send({ query: "{ __typename }", ...persisted("another") })).status).toBe(400);
  const long = Array.from({ length: 20 }, (_, index) => `{ __typename } #${index}`.padEnd(240_000));
  for (const query of long) await answerTo({ query, ...persisted(query) });
  expect([codeOf(await answerTo(persisted(long[0]))), codeOf(await answerTo(persisted(long[19])))]).toEqual([
    "PERSISTED_QUERY_NOT_FOUND",
    undefined,
  ]);
});

test("Apollo Client's batch is one request", async () => {
  const { sent, ...http } = watched();
  const client = new ApolloClient({ cache: new InMemoryCache(), link: new BatchHttpLink(http) });
  const results = await Promise.all(
    [2025, 2026].map((year) => client.query<any>({ query: gql(diffOf("years", year)) })),
  );
  expect([results.map(({ data }) => data.diff.years), sent.length]).toEqual([[1, 2], 1]);
});

test("a batch runs in order, fails one by one, and shares one budget", async () => {
  const queries = [
    'mutation { createInterval(input: { start: "2024", name: "a" }) { id } }',
    "{ nothing }",
    "{ intervals { totalCount } }",
  ];
  const [, wrong, counted] = await answerTo(queries.map((query) => ({ query })));
  expect([codeOf(wrong), counted.data.intervals.totalCount]).toEqual(["GRAPHQL_VALIDATION_FAILED", 1]);
  const heavy = { query: '{ range(input: "2024") { periods(of: HOUR) { diff { text } } } }' };
  expect((await answerTo(Array(5).fill(heavy))).map(codeOf)).toEqual([
    undefined,
    undefined,
    undefined,
    "LIMIT_EXCEEDED",
    "LIMIT_EXCEEDED",
  ]);
  expect(codeOf(await answerTo(Array(51).fill({ query: "{ __typename }" })))).toBe("LIMIT_EXCEEDED");
  expect((await send([])).status).toBe(400);
});

test("the rate limit counts a batch's operations, and work", async () => {
  const statuses = async (minute: number, body: unknown, times: number) => {
    api.clock.set(`2030-01-01T00:0${minute}:00Z`);
    const all = [];
    for (let count = 0; count < times; count++) all.push((await send(body)).status);
    return all;
  };
  expect((await statuses(0, Array(50).fill({ query: "{ __typename }" }), 21)).indexOf(429)).toBe(20);
  const scans = `{ ${Array.from({ length: 40 }, (_, index) => `a${index}: intervals(first: 0) { totalCount }`).join(" ")} }`;
  expect((await statuses(2, { query: scans }, 21)).indexOf(429)).toBe(20);
});

test("with merge set, Apollo's cache keeps two selections of one diff", async () => {
  const { sent, ...http } = watched();
  const typePolicies = { DateDiff: { merge: true }, Moment: { merge: true }, TimeRange: { merge: true } };
  const client = new ApolloClient({ cache: new InMemoryCache({ typePolicies }), link: new HttpLink(http) });
  for (const fields of ["days", "text", "days", "days text"])
    await client.query({ query: gql(diffOf(fields)) });
  expect(sent).toHaveLength(2);
});

test("node fetches by id, and last and before walk a list backwards", async () => {
  const saved = await api.save(
    Array.from({ length: 7 }, (_, index) => ({ name: `n${index}`, start: `202${index >> 1}` })),
  );
  expect(await api.get(`{ node(id: "${saved[2].id}") { id ... on SavedInterval { name } } }`)).toEqual({
    id: saved[2].id,
    name: "n2",
  });
  expect(await api.get('{ node(id: "nothing") { id } }')).toBeNull();
  const names = [];
  for (let pageInfo: any = { hasPreviousPage: true }; pageInfo.hasPreviousPage;) {
    const page = await api.get(
      "query ($before: String) { intervals(first: null, last: 3, before: $before) { nodes { name } pageInfo { hasPreviousPage startCursor } } }",
      { before: pageInfo.startCursor },
    );
    names.unshift(...page.nodes);
    pageInfo = page.pageInfo;
  }
  expect(names).toEqual((await api.get("{ intervals { nodes { name } } }")).nodes);
});

test("the Grafana query in the docs answers for a time range as Grafana writes it", async () => {
  await api.create({ name: "a", start: "2025-03-02T10:00Z", end: "start+90m" });
  const [, query] = /```text\n([^`]+)```/.exec(
    readFileSync(join(__dirname, "../../docs/clients.md"), "utf8"),
  )!;
  const filled = query
    .replace("${__from:date:iso}", "2025-03-01T10:00:00.000Z")
    .replace("${__to:date:iso}", "2025-03-03T10:00:00.000Z");
  expect((await api.get(filled)).periods.map(({ stats }: any) => stats.sum.total)).toEqual([0, 1.5, 0]);
});
