import { once } from "node:events";
import { get } from "node:http";
import WebSocket from "ws";
import { until } from "../support/client";
import { QUICKEST } from "../support/databases";
import { useService } from "../support/service";

const READ_KEY = "r".repeat(32);
const WRITE_KEY = "w".repeat(40);
const QUERY = '{ diff(start: "2024", end: "2025") { days } }';
const WRITE = 'mutation { createInterval(input: { name: "a", start: "now" }) { id } }';
const BROWSER = { headers: { accept: "text/html,*/*" } };

/** fetch will not send a Host of our choosing. The connection itself goes to loopback. */
async function statusOf(url: string, headers: Record<string, string>) {
  const [response] = await once(get(url, { headers }), "response");
  response.resume();
  return response.statusCode;
}

function handshake(url: string, headers: Record<string, string>) {
  return new Promise((resolve) => {
    const socket = new WebSocket(`${url.replace("http", "ws")}/graphql`, "graphql-transport-ws", { headers });
    socket.on("open", () => (socket.close(), resolve(101)));
    socket.on(
      "unexpected-response",
      (request, response) => (request.destroy(), resolve(response.statusCode)),
    );
  });
}

describe("with keys", () => {
  const api = useService(QUICKEST, {
    READ_KEYS: READ_KEY,
    WRITE_KEYS: `${"x".repeat(32)}, ${WRITE_KEY}`,
    CORS_ORIGINS: "https://app.example.com",
  });

  test.each([undefined, "wrong".repeat(8), READ_KEY.slice(1)])("the key %s opens nothing", async (key) => {
    const caller = key ? api.withKey(key) : api;
    expect(await caller.code(QUERY)).toBe("UNAUTHENTICATED");
    expect((await caller.import("name,start\na,2024")).status).toBe(401);
    for (const path of ["/export.csv", "/metrics", "/graphql?query={timeZones}"])
      expect((await caller.fetch(path)).status).toBe(401);
    const { errors } = await caller.subscribe("subscription { intervalChanged { id } }");
    expect(errors[0]).toMatchObject({ code: 4403, reason: expect.stringContaining("UNAUTHENTICATED") });
  });

  test("a read key reads everywhere and writes nowhere", async () => {
    const reader = api.withKey(READ_KEY);
    expect(await reader.get(QUERY)).toEqual({ days: 366 });
    for (const path of ["/export.csv", "/metrics"]) expect((await reader.fetch(path)).status).toBe(200);
    expect(await reader.code(WRITE)).toBe("FORBIDDEN");
    expect((await reader.import("name,start\na,2024")).status).toBe(403);
    expect((await reader.socket().iterate({ query: WRITE }).next()).value.errors[0].extensions.code).toBe(
      "FORBIDDEN",
    );
    expect(await reader.count()).toBe(0);
  });

  test("a write key writes, a read key hears of it, and neither is logged", async () => {
    const { events } = await api.withKey(READ_KEY).subscribe("subscription { intervalChanged { id } }");
    const created = await api.withKey(WRITE_KEY).get(WRITE);
    await until(() => events.length > 0);
    expect(events).toEqual([created]);
    await api.fetch(`/export.csv?key=${WRITE_KEY}`);
    expect(api.logs).toContainEqual(
      expect.objectContaining({ route: "/graphql", status: 200, requestId: expect.any(String) }),
    );
    expect(JSON.stringify(api.logs)).not.toMatch(/r{20}|w{20}/);
  });

  test("pages and probes load without one, and a page's request runs no query", async () => {
    for (const path of ["/", "/dashboard/app.js", "/healthz", "/readyz"])
      expect((await api.fetch(path)).status).toBe(200);
    const headers = { accept: "text/html;q=0.1, application/json", "apollo-require-preflight": "1" };
    const page = await (await api.fetch("/graphql?query={timeZones}", { headers })).text();
    expect(page).toContain("Bearer YOUR_KEY");
    expect(page).not.toContain("Africa/");
  });

  test("CORS lets in only the listed origins", async () => {
    const allowed = async (origin: string) =>
      (
        await api.fetch("/graphql", {
          method: "OPTIONS",
          headers: { origin, "access-control-request-method": "POST" },
        })
      ).headers.get("access-control-allow-origin");
    expect([await allowed("https://app.example.com"), await allowed("https://other.example.com")]).toEqual([
      "https://app.example.com",
      null,
    ]);
  });
});

describe("with no keys", () => {
  const api = useService(QUICKEST, {
    CORS_ORIGINS: "https://app.example.com",
    ALLOWED_HOSTS: "timediff.test",
  });

  test.each([
    [{ host: "rebound.example.com" }, 403],
    [{ host: "127.0.0.1.example.com" }, 403],
    [{ origin: "https://other.example.com" }, 403],
    [{ origin: "http://127.0.0.1:1" }, 403],
    [{ origin: "null" }, 403],
    [{ "sec-fetch-site": "cross-site" }, 403],
    [{ host: "localhost:4000", origin: "http://localhost:4000" }, 200],
    [{ host: "timediff.test" }, 200],
    [{ origin: "https://app.example.com" }, 200],
  ])("%j gets %d, over HTTP and WebSocket", async (headers: any, status) => {
    expect(await statusOf(`${api.url}/export.csv`, headers)).toBe(status);
    expect(
      await statusOf(`${api.url}/graphql?query={timeZones}`, { ...headers, "apollo-require-preflight": "1" }),
    ).toBe(status);
    expect(await handshake(api.url, headers)).toBe(status === 200 ? 101 : 403);
  });

  test("Apollo's CSRF guard is on", async () => {
    expect(
      (await api.fetch("/graphql", { method: "POST", body: JSON.stringify({ query: WRITE }) })).status,
    ).toBe(400);
    expect(
      (await api.fetch("/graphql?query={timeZones}", { headers: { "user-agent": "Mozilla/5.0" } })).status,
    ).toBe(400);
    expect(await api.count()).toBe(0);
  });

  test("Sandbox opens on examples that run", async () => {
    const page = await (await api.fetch("/graphql", BROWSER)).text();
    const query = JSON.parse(/"document":("(?:[^"\\]|\\.)*")/.exec(page)![1]);
    for (const operationName of ["HowLong", "Save", "Saved"]) {
      const response = await api.fetch("/graphql", {
        method: "POST",
        headers: { "content-type": "application/json", origin: api.url },
        body: JSON.stringify({ query, operationName }),
      });
      expect(Object.keys(JSON.parse(await response.text()))).toEqual(["data"]);
    }
  });
});

describe("the rate limit", () => {
  const api = useService(QUICKEST, { RATE_LIMIT: "3", READ_KEYS: READ_KEY, WRITE_KEYS: WRITE_KEY });

  test("counts each key, and strangers by address, for a minute", async () => {
    const [reader, writer] = [api.withKey(READ_KEY), api.withKey(WRITE_KEY)];
    const statuses = [];
    for (const caller of [reader, reader, reader, reader, writer, api, api, api, api])
      statuses.push((await caller.post(QUERY)).status);
    expect(statuses).toEqual([200, 200, 200, 429, 200, 401, 401, 401, 429]);
    api.clock.advance(20_000);
    expect((await reader.post(QUERY)).headers.get("retry-after")).toBe("40");
    expect(await reader.code(QUERY)).toBe("LIMIT_EXCEEDED");
    expect((await api.fetch("/readyz")).status).toBe(200);
    api.clock.advance(40_000);
    expect((await reader.post(QUERY)).status).toBe(200);
  });
});
