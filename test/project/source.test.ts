import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, readdirSync } from "node:fs";
import { dirname, join, relative } from "node:path";

const ROOT = join(__dirname, "../..");

test("no file imports itself by way of others, even for a type", () => {
  const importsOf = (file: string) =>
    [...readFileSync(file, "utf8").matchAll(/from "(\.[^"]*)"/g)]
      .flatMap(([, path]) => [".ts", ".tsx", "/index.ts"].map((end) => join(dirname(file), path) + end))
      .filter((each) => existsSync(each) && !each.includes("generated"));
  const [cycles, seen] = [[] as string[], new Set<string>()];
  const follow = (file: string, way: string[]) => {
    if (way.includes(file))
      cycles.push([...way.slice(way.indexOf(file)), file].map((each) => relative(ROOT, each)).join(" > "));
    if (seen.has(file)) return;
    seen.add(file);
    for (const next of importsOf(file)) follow(next, [...way, file]);
  };
  for (const name of readdirSync(join(ROOT, "src"), { recursive: true, encoding: "utf8" }))
    if (/\.tsx?$/.test(name)) follow(join(ROOT, "src", name), []);
  expect(seen.size).toBeGreaterThan(100);
  expect(cycles).toEqual([]);
});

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
