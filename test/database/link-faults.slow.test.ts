import { setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import { evenly, seeded } from "../support/arbitraries";
import { until } from "../support/client";
import { describeOnServer, newDatabase, runSql } from "../support/databases";
import { refusalOf, start } from "../support/processes";
import { relayTo } from "../support/relay";

const csvOf = (prefix: string, rows: number) =>
  `name,start\n${Array.from({ length: rows }, (_, index) => `${prefix} ${index},2024-01-01`).join("\n")}`;

async function behindRelay(settings = {}) {
  const { DATABASE_URL } = await newDatabase("server");
  const relay = await relayTo(DATABASE_URL);
  const { api } = await start({ DATABASE_URL: relay.url, STATEMENT_TIMEOUT_MS: "500", ...settings });
  const sql = (text: string) => runSql(DATABASE_URL, text);
  const settled = () =>
    until(
      async () =>
        (
          await sql(
            "SELECT FROM pg_stat_activity WHERE datname = current_database() AND backend_xid IS NOT NULL",
          )
        ).length === 0,
    );
  const names = async () => (await sql("SELECT name FROM intervals ORDER BY name")).map(({ name }) => name);
  return { api, relay, sql, names, settled };
}

describeOnServer("over a faulty link", () => {
  test("a connection that stalled inside a transaction is not used again", async () => {
    const { api, relay, names, settled } = await behindRelay({ POOL_SIZE: "1" });
    const { id } = await api.create({ name: "a", start: "2024" });
    relay.onData = (link, text) => text.includes("FOR UPDATE") && link.hold();
    expect(await api.code(`mutation { updateInterval(id: "${id}", input: { name: "lost" }) { id } }`)).toBe(
      "UNAVAILABLE",
    );
    relay.links.forEach((link) => link.release());
    for (const name of ["b", "c", "d"]) await api.create({ name, start: "2024" });
    expect(await names()).toEqual(["a", "b", "c", "d"]);
    await settled();
  });

  test("a dry run that stalls leaves nothing for a later write to commit", async () => {
    const { api, relay, names } = await behindRelay({ POOL_SIZE: "1" });
    relay.onData = (link, text) => text.includes("ROLLBACK") && link.hold();
    await api.import(csvOf("rehearsed", 2500), "dryRun=true");
    relay.onData = () => undefined;
    await sleep(3000);
    relay.links.forEach((link) => link.release());
    await api.save([{ name: "real", start: "2024" }]);
    expect(await names()).toEqual(["real"]);
  });

  test.each([
    ["its answer is lost", (text: string) => text.startsWith("C") && text.includes("COMMIT"), "cut", ["a"]],
    ["it never arrives", (text: string) => text.startsWith("Q") && text.includes("COMMIT\0"), "hold", []],
  ] as const)(
    "the reply to a write is true when a COMMIT is sent and %s",
    async (_, matches, fault, stored) => {
      const { api, relay, names, settled } = await behindRelay();
      relay.onData = (link, text) => matches(text) && link[fault]();
      const code = await api.code('mutation { createInterval(input: { name: "a", start: "2024" }) { id } }');
      relay.links.forEach((link) => link.release());
      await settled();
      expect([code, await names()]).toEqual([stored.length > 0 ? undefined : "UNAVAILABLE", stored]);
    },
  );

  test("under random stalls, cuts and resets, all that was acknowledged is there and nothing else", async () => {
    const { api, relay, sql, settled } = await behindRelay();
    const anchors = await api.save(
      [0, 1, 2, 3].map((writer) => ({ name: `anchor ${writer}`, start: "2024" })),
    );
    const faults = fc.sample(
      fc.tuple(evenly(1, 150), fc.constantFrom("cut", "reset", "cut", "reset", "stall", "cut all")),
      seeded(30),
    );
    const stalls: Promise<void>[] = [];
    relay.onData = (link) => {
      if (faults.length === 0 || --faults[0][0] > 0) return;
      const [, kind] = faults.shift()!;
      if (kind === "cut all") relay.links.forEach((each) => each.cut());
      else if (kind !== "stall") link[kind]();
      else stalls.push((link.hold(), sleep(3000).then(link.release)));
    };
    const expected: Record<string, number> = {};
    const versions = [1, 1, 1, 1];
    let refusals = 0;
    const writes = anchors.map(async ({ id }: any, writer: number) => {
      for (let step = 0; faults.length > 0; step++) {
        const key = `w${writer}s${step}`;
        const mutate = async (call: string) => !(await api.code(`mutation { ${call} { id } }`));
        const [rows, write] = (
          [
            [1, () => mutate(`createInterval(input: { name: "${key} 0", start: "2024" })`)],
            [
              2,
              () =>
                mutate(
                  `saveIntervals(inputs: [{ name: "${key} 0", start: "2024" }, { name: "${key} 1", start: "2024" }])`,
                ),
            ],
            [
              0,
              async () =>
                (await mutate(`updateInterval(id: "${id}", input: { description: "${key}" })`)) &&
                ++versions[writer],
            ],
            [0, async () => (await api.import(csvOf(key, 20), "dryRun=true")).status === 200],
            [
              step % 4 ? 30 : 2100,
              async () => (await api.import(csvOf(key, step % 4 ? 30 : 2100))).status === 200,
            ],
          ] as const
        )[step % 5];
        if (!(await write())) refusals++;
        else if (rows > 0) expected[key] = rows;
      }
    });
    await Promise.all(writes);
    await Promise.all(stalls);
    await settled();
    const stored = await sql(
      "SELECT split_part(name, ' ', 1) AS key, count(*)::int FROM intervals GROUP BY 1",
    );
    expect(Object.fromEntries(stored.map(({ key, count }) => [key, count]))).toEqual({
      ...expected,
      anchor: 4,
    });
    expect(
      (await sql("SELECT version FROM intervals WHERE name LIKE 'anchor%' ORDER BY name")).map(
        (row) => row.version,
      ),
    ).toEqual(versions);
    expect(Math.min(refusals, Object.keys(expected).length)).toBeGreaterThan(5);
  });

  test("a server that takes 2.3 s to connect works, unless connect_timeout is shorter", async () => {
    const relay = await relayTo((await newDatabase("server")).DATABASE_URL);
    relay.onLink = (link) => (link.hold(), setTimeout(link.release, 2300));
    expect(await refusalOf({ DATABASE_URL: `${relay.url}?connect_timeout=1` })).toContain("connect_timeout");
    const { api } = await start({ DATABASE_URL: relay.url });
    await api.create({ name: "a", start: "2024" });
    relay.links.forEach((link) => link.cut());
    await until(async () => !(await api.code("{ intervals { totalCount } }")));
    expect([await api.count(), (await api.fetch("/readyz")).status]).toEqual([1, 200]);
  });
});
