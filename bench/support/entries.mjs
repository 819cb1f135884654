import { psql } from "./database.mjs";

/** Entries of up to two hours, evenly up to 2025, so a month holds as many in a long history as in a short one. */
const fill = (rows, rowsAYear) => `
  INSERT INTO intervals (name, title, start_at, end_at, tags, attributes)
  SELECT 'entry ' || n, 'Task ' || n % 50, start, start + (60 + random() * 7200) * interval '1 s', ARRAY['team-' || n % 10],
    jsonb_build_object('client', 'c' || n % 20, 'ticket', substr(md5((n / 20)::text), 1, 10))
  FROM (SELECT n, timestamptz '2025-01-01' - n * (31536000.0 / ${rowsAYear}) * interval '1 s' AS start FROM generate_series(${rows}, 1, -1) AS n) AS seeds`;

/** Indexes are built afterwards and no history is kept, or ten million rows would take hours. */
export function load(database, insertion) {
  const indexes = psql(
    database,
    "SELECT indexname, indexdef FROM pg_indexes WHERE tablename = 'intervals' AND indexname LIKE '%idx'",
  )
    .split("\n")
    .map((line) => line.split("|"));
  psql(
    database,
    "SET session_replication_role = replica; SET maintenance_work_mem = '1GB'; SELECT setseed(0.29)",
    ...indexes.map(([name]) => `DROP INDEX ${name}`),
    insertion,
    ...indexes.map(([, definition]) => definition),
    "VACUUM ANALYZE intervals",
  );
}

export const loadEntries = (database, rows, rowsAYear) => load(database, fill(rows, rowsAYear));
