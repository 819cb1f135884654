import { execFileSync } from "node:child_process";
import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import pg from "pg";
import { timed } from "./report.mjs";
import { withTimediff } from "./servers.mjs";

export function psql(url, ...commands) {
  const args = [url, "-XAtq", "-v", "ON_ERROR_STOP=1", ...commands.flatMap((command) => ["-c", command])];
  return execFileSync("psql", args, {
    encoding: "utf8",
    maxBuffer: 2 ** 26,
    env: { ...process.env, PGTZ: "UTC" },
  }).trim();
}

/** Ten years of intervals from a minute to two days long. Each has one of 10 teams and one of 1,000 customers. */
export const fill = (rows) => `
  INSERT INTO intervals (name, start_at, start_nanos, end_at, end_nanos, time_zone, tags)
  SELECT 'interval ' || n, start, floor(random() * 1e6), start + (60 + random() * 172800) * interval '1 s', floor(random() * 1e6),
    (ARRAY['America/New_York', 'Europe/Berlin', 'Asia/Kolkata', 'Australia/Sydney'])[1 + n % 4],
    ARRAY['team-' || n % 10, 'customer-' || floor(random() * 1000)]
  FROM (SELECT n, timestamptz '2015-01-01' + random() * 315532800 * interval '1 s' AS start FROM generate_series(1, ${rows}) AS n) AS seeds`;

/** A new database, or a copy of the one at `original`. It is dropped afterwards. */
export async function withDatabase(use, original) {
  const server = process.env.BENCH_DATABASE_URL;
  const name = `timediff_bench_${randomUUID().slice(0, 8)}`;
  const database = Object.assign(new URL(server), { pathname: `/${name}` }).href;
  psql(
    server,
    `CREATE DATABASE ${name}${original ? ` TEMPLATE ${new URL(original).pathname.slice(1)}` : ""}`,
  );
  try {
    return await use(database);
  } finally {
    psql(server, `DROP DATABASE ${name} WITH (FORCE)`);
  }
}

export function withStoredIntervals(rows, use, options) {
  return withDatabase((database) =>
    withTimediff(
      { DATABASE_URL: database },
      (service) => {
        if (rows > 0) psql(database, "SELECT setseed(0.29)", fill(rows), "VACUUM ANALYZE");
        return use({ ...service, database });
      },
      options,
    ),
  );
}

/** Runs the work while a reader repeats a statement. Gives its milliseconds, and the longest that the reader waited. */
export async function besideReader(database, statement, work) {
  const reader = new pg.Client(database);
  await reader.connect();
  let [isDone, longest] = [false, 0];
  const working = timed(work).finally(() => (isDone = true));
  for (; !isDone; await sleep(10)) longest = Math.max(longest, await timed(() => reader.query(statement)));
  await reader.end();
  return [await working, longest];
}
