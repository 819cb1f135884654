import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { runInNewContext } from "node:vm";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import { buildSchema, isEnumType, isInputObjectType, isObjectType, isSpecifiedScalarType } from "graphql";
import { parse } from "yaml";
import { schemaText } from "../../src/api/schema";
import { readSettings } from "../../src/server/settings";

const ROOT = join(__dirname, "../..");
const read = (file: string) => readFileSync(join(ROOT, file), "utf8");
const node = (...args: string[]) => execFileSync(process.execPath, args, { cwd: ROOT, encoding: "utf8" });

test('schema.graphql is current (run "npm run schema")', () => {
  expect(read("schema.graphql")).toBe(schemaText());
});

test("every type, field, argument and value has a description", () => {
  const types = Object.values(buildSchema(read("schema.graphql")).getTypeMap()).filter(
    (type) => !type.name.startsWith("__") && !isSpecifiedScalarType(type),
  );
  const parts = types.flatMap((type): any[] => {
    const fields = isObjectType(type) || isInputObjectType(type) ? Object.values(type.getFields()) : [];
    return [
      type,
      ...fields,
      ...fields.flatMap((field) => field.args ?? []),
      ...(isEnumType(type) ? type.getValues() : []),
    ];
  });
  expect(parts.filter(({ description }) => !description).map(({ name }) => name)).toEqual([]);
});

test("the library loads by require and by import, with no server or database code", () => {
  const use = 'diff({ start: "2024", end: "2025" }).nanoseconds';
  expect(node("--input-type=module", "-e", `import { diff } from "timediff-api"; console.log(${use})`)).toBe(
    "31622400000000000n\n",
  );
  const loaded = node(
    "-p",
    `require("timediff-api").${use}; Object.keys(require.cache).join("\\n")`,
  ).replaceAll(ROOT, "");
  expect(loaded).toContain("dist/index.js");
  expect(loaded).not.toMatch(/date-fns|cron-parser|rrule|holidays/);
  expect(loaded).not.toMatch(/apollo|prisma|graphql|fastify|pglite|dist.(?:server|database|api|intervals)/);
});

test("diff, bundled for a browser, is under 40 kB gzipped and answers with none of Node's globals", async () => {
  const bundled = (contents: string) =>
    buildSync({
      stdin: { contents, resolveDir: ROOT },
      bundle: true,
      minify: true,
      platform: "browser",
      write: false,
    }).outputFiles[0].text;
  const small = bundled(
    'import { diff } from "timediff-api"; result = diff({ start: "9 March 2024 noon", end: "start+1d", timeZone: "America/New_York" }).hours',
  );
  expect(gzipSync(small).length).toBeLessThan(40_000);
  const answer = (script: string) => runInNewContext(`var result; ${script}; result`);
  expect(answer(small)).toBe(23);
  expect(
    answer(
      bundled('result = require("timediff-api").time({ input: "2024-02-29" }).format({ pattern: "PPP" })'),
    ),
  ).toBe("February 29th, 2024");
});

test("the packed package has what the command needs at run time", () => {
  const [{ files }] = JSON.parse(
    execFileSync("npm", ["pack", "--dry-run", "--json", "--ignore-scripts"], {
      cwd: ROOT,
      encoding: "utf8",
      stdio: "pipe",
    }),
  );
  const needed = [
    "dist/main.js",
    "dist/index.d.ts",
    "dist/dashboard/app.js",
    "dist/database/embedded/worker.js",
    "dist/database/generated/client.js",
    "prisma/migrations/20261220000000_intervals/migration.sql",
  ];
  expect(files.map(({ path }: any) => path)).toEqual(expect.arrayContaining(needed));
});

test("Compose's settings pass the start-up checks, and it publishes on loopback alone", () => {
  const { services } = parse(read("docker-compose.yml").replace(/\$\{\w+:-([^}]*)\}/g, "$1"));
  const imageSettings = Object.fromEntries(
    /^ENV (.*)/m
      .exec(read("Dockerfile"))![1]
      .split(" ")
      .map((pair) => pair.split("=")),
  );
  expect(readSettings({ ...imageSettings, ...services.timediff.environment })).toMatchObject({
    HOST: "0.0.0.0",
    PORT: 4000,
  });
  expect(() => readSettings(imageSettings)).toThrow("no keys");
  expect(Object.values(services).flatMap(({ ports = [] }: any) => ports)).toEqual(["127.0.0.1:4000:4000"]);
});
