/** The last release's schema and migrations still hold. */
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { buildSchema, findBreakingChanges, findDangerousChanges } from "graphql";
import checksums from "./migrations.json";

const read = (path: string) => readFileSync(join(__dirname, path), "utf8");

test("the schema has no breaking change, and no default changes its meaning", () => {
  const [released, current] = ["schema.graphql", "../../schema.graphql"].map((path) =>
    buildSchema(read(path)),
  );
  expect(findBreakingChanges(released, current)).toEqual([]);
  expect(findDangerousChanges(released, current).filter(({ type }) => type.includes("DEFAULT"))).toEqual([]);
});

test.each(Object.entries(checksums))("the migration %s is as it was released", (name, checksum) => {
  const script = read(`../../prisma/migrations/${name}/migration.sql`);
  expect(createHash("sha256").update(script).digest("hex")).toBe(checksum);
});
