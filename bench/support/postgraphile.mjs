import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { psql } from "./database.mjs";
import { withServer } from "./servers.mjs";

const POSTGRAPHILE = "postgraphile@5.1.5";

/** On its defaults. It needs Node 22, so it is no dependency, and is installed aside when it is first wanted. */
export function withPostGraphile(database, use, { node }) {
  const folder = join(tmpdir(), `timediff-bench-${POSTGRAPHILE}`);
  const script = join(folder, "node_modules/postgraphile/dist/cli-run.js");
  if (!existsSync(script))
    execFileSync("npm", ["install", "--prefix", folder, "--silent", "--ignore-scripts", POSTGRAPHILE]);
  // It has a type named Interval of its own.
  psql(database, "COMMENT ON TABLE intervals IS '@name entries'");
  const preset = join(folder, "node_modules/postgraphile/dist/presets/amber.js");
  const args = [
    "--preset",
    `${preset}:PostGraphileAmberPreset`,
    "-c",
    database,
    "-n",
    "127.0.0.1",
    "-p",
    "0",
  ];
  return withServer(script, {}, use, { node, args });
}
