import { freePort, describeWithOwnPostgres, useOwnPostgres } from "../support/own-postgres";
import { until } from "../support/client";
import { runSql } from "../support/databases";
import { start } from "../support/processes";

describeWithOwnPostgres("a streaming standby", () => {
  afterAll(() => stop());
  const primary = useOwnPostgres();
  let port: number;
  const url = () => Object.assign(new URL(primary.url()), { port }).href;
  const startOn = (at: number) =>
    primary.run(
      "pg_ctl",
      "start",
      "-w",
      "-D",
      "standby",
      "-l",
      "standby.log",
      "-o",
      `-p ${at} -k ${primary.path("")} -h 127.0.0.1 -c log_statement=all`,
    );
  const stop = () => primary.run("pg_ctl", "stop", "-w", "-D", "standby", "-m", "immediate");
  /** How many of the service's statements on intervals the standby has run. */
  const served = async () =>
    (await runSql(url(), "SELECT regexp_count(pg_read_file('../standby.log'), 'FROM interval[s]') AS n"))[0]
      .n;

  beforeAll(async () => {
    port = await freePort();
    primary.run("pg_basebackup", "-d", primary.url(), "-D", "standby", "-R", "-c", "fast", "--no-sync");
    startOn(port);
  });

  test("serves reports and exports only while it is up and has every write", async () => {
    const run = await start({ DATABASE_URL: primary.url(), READ_DATABASE_URL: url() });
    let count = 0;
    const writeThenRead = async (
      read = async () => (await run.api.get("{ intervalStats { count } }")).count,
    ) => {
      await run.api.create({ name: `n${++count}`, start: "2024" });
      const before = await served().catch(() => 0);
      expect(await read()).toBe(count);
      return (await served().catch(() => 0)) > before;
    };
    await until(() => writeThenRead());
    await until(() =>
      writeThenRead(
        async () => (await (await run.api.fetch("/export.csv")).text()).trim().split("\n").length - 1,
      ),
    );

    await runSql(url(), "SELECT pg_wal_replay_pause()");
    await until(
      async () =>
        (await runSql(url(), "SELECT pg_get_wal_replay_pause_state() AS state"))[0].state === "paused",
    );
    expect(await writeThenRead()).toBe(false);
    await until(() => run.output.includes("it lags"));

    stop();
    expect(await writeThenRead()).toBe(false);
    startOn(port);
    await until(() => writeThenRead());
  });

  test("once it is promoted at the primary's address, the service follows and subscribers catch up", async () => {
    const run = await start({ DATABASE_URL: primary.url(), READ_DATABASE_URL: url() });
    const { events } = await run.api.subscribe("subscription { intervalChanged { interval { name } } }");
    await run.api.create({ name: "before", start: "2024" });
    await until(
      async () =>
        events.length === 1 && (await runSql(url(), "SELECT FROM intervals WHERE name = 'before'")).length,
    );

    primary.stop("immediate");
    try {
      expect(await run.api.code("{ intervals { totalCount } }")).toBe("UNAVAILABLE");
      primary.run("pg_ctl", "promote", "-w", "-D", "standby");
      await runSql(url(), "INSERT INTO intervals (name, start_at) VALUES ('meanwhile', now())");
      stop();
      startOn(primary.port());

      await until(async () => (await run.api.fetch("/readyz")).ok);
      await run.api.create({ name: "after", start: "2024" });
      await until(() => events.length === 3);
      expect(JSON.stringify(events)).toMatch(/before.*meanwhile.*after/);
      expect((await run.api.get("{ intervalStats { count } }")).count).toBe(await run.api.count());
    } finally {
      stop();
      startOn(port);
      primary.start();
    }
  });
});
