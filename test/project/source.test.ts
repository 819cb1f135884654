import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";

const ROOT = join(__dirname, "../..");

(process.versions.unicode === "17.0" ? test : test.skip)(
  "on Unicode 17, the script gives the migration's table of letters",
  () => {
    const joinLines = (sql: string) => sql.replace(/'\s+'/g, "");
    const migration = readFileSync(
      join(ROOT, "prisma/migrations/20261221000100_finding_indexes/migration.sql"),
      "utf8",
    );
    const printed = execFileSync(process.execPath, [join(ROOT, "scripts/fold-table.mjs")], {
      encoding: "utf8",
    });
    const literals = joinLines(printed).match(/'.*'/g)!;
    expect(literals.map((literal) => joinLines(migration).includes(literal))).toEqual([true, true, true]);
  },
);
