import { spawnSync } from "node:child_process";
import { appendFileSync, cpSync, mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { scratchFolder } from "../support/databases";

const ROOT = join(__dirname, "../..");
const INPUTS = [
  ...readdirSync(join(ROOT, "scripts")).map((name) => `scripts/${name}`),
  "src/index.ts",
  "src/dashboard/index.html",
  "prisma/schema.prisma",
  "prisma.config.ts",
  "schema.graphql",
  "package.json",
  "package-lock.json",
  "tsconfig.json",
];

const clone = scratchFolder();

function builds() {
  const { status, stderr } = spawnSync(process.execPath, [join(clone, "scripts/setup.mjs"), "--installed"]);
  expect(status).toBe(0);
  return stderr.includes("Building");
}

beforeAll(() => {
  for (const file of [...INPUTS, "README.md"]) cpSync(join(ROOT, file), join(clone, file));
  for (const folder of ["dist", "node_modules/typescript", "node_modules/prisma"])
    mkdirSync(join(clone, folder), { recursive: true });
  // Only the decision to build is tested, and a real build takes ten seconds.
  writeFileSync(join(clone, "scripts/build.mjs"), "");
  builds();
});

test.each(INPUTS)("editing %s causes one rebuild", (file) => {
  appendFileSync(join(clone, file), "\n");
  expect([builds(), builds()]).toEqual([true, false]);
});

test("editing the README causes none", () => {
  appendFileSync(join(clone, "README.md"), "\n");
  expect(builds()).toBe(false);
});
