import { execFileSync } from "node:child_process";
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { runInNewContext } from "node:vm";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import { buildSchema, isEnumType, isInputObjectType, isObjectType, isSpecifiedScalarType } from "graphql";
import manifest from "../../package.json";
import { schemaText } from "../../src/api/schema";
import { LOCALE_MODULES } from "../../src/time/format/locale-modules";
import { dateFnsLocale } from "../../src/time/format/locales";

const ROOT = join(__dirname, "../..");
const read = (file: string) => readFileSync(join(ROOT, file), "utf8");
const installed = (name: string) => JSON.parse(read(`node_modules/${name}/package.json`));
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

test("the library loads by require and by import, with no package, and no server or database code", () => {
  const use = 'diff({ start: "2024", end: "2025" }).nanoseconds';
  expect(node("--input-type=module", "-e", `import { diff } from "timediff-api"; console.log(${use})`)).toBe(
    "31622400000000000n\n",
  );
  const loaded = node(
    "-p",
    `require("timediff-api").${use}; Object.keys(require.cache).join("\\n")`,
  ).replaceAll(ROOT, "");
  expect(loaded).toContain("dist/index.js");
  expect(loaded).not.toMatch(/node_modules|dist.(?:server|database|api|intervals)/);
});

test("the library reads its second file only for what needs it, and both share one class of error", () => {
  const loadsLater = (use: string) =>
    node("-p", `require("timediff-api").${use}; Object.keys(require.cache).join()`).includes("later.js");
  expect(loadsLater('diff({ start: "2024-01-31", end: "2024-03-01T10:00+02:00" }).text()')).toBe(false);
  expect(loadsLater('diff({ start: "31 January 2024", end: "2024-03-01" })')).toBe(true);
  const refusal = `const { range, TimediffError } = require("timediff-api");
    try { range({ input: "31 February 2024" }) } catch (error) { error instanceof TimediffError && error.code }`;
  expect(node("-p", refusal)).toBe("INVALID_TIME\n");
});

test("every locale of date-fns loads", () => {
  const shipped = Object.keys(installed("date-fns").exports).flatMap(
    (path) => /^\.\/locale\/(.+)/.exec(path)?.[1] ?? [],
  );
  expect(Object.keys(LOCALE_MODULES)).toEqual(shipped);
  expect(shipped.map((code) => dateFnsLocale(code).code)).toEqual(shipped);
});

test("diff, bundled for a browser, is under 45 kB gzipped and answers with none of Node's globals", async () => {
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
  expect(gzipSync(small).length).toBeLessThan(45_000);
  const answer = (script: string) => runInNewContext(`var result; ${script}; result`);
  expect(answer(small)).toBe(23);
  expect(() => answer(small.replace('"America/New_York"}', '"Europe/Berlim"}'))).toThrow("Europe/Berlin");
  expect(
    answer(
      bundled(
        'result = require("timediff-api").time({ input: "6 mars 2025 à 14:30", parse: { locale: "fr" } }).instant',
      ),
    ),
  ).toBe("2025-03-06T14:30:00Z");
  expect(
    answer(
      bundled('result = require("timediff-api").time({ input: "2024-02-29" }).format({ pattern: "PPP" })'),
    ),
  ).toBe("February 29th, 2024");
});

test("Prisma's packages are pinned to the version that generated the client", () => {
  const [, version] = /"clientVersion": "(.+?)"/.exec(read("dist/database/generated/internal/class.js"))!;
  expect(manifest).toMatchObject({
    dependencies: { "@prisma/adapter-pg": version },
    devDependencies: { "@prisma/client": version, prisma: version },
  });
});

test("whatever uses graphql is bundled, and so are its peers, which npm would leave out", () => {
  const ours = Object.keys(manifest.dependencies);
  const peersOf = (name: string) => ours.filter((peer) => installed(name).peerDependencies?.[peer]);
  const users = ours.filter((name) => peersOf(name).includes("graphql"));
  expect(new Set(manifest.bundleDependencies)).toEqual(new Set([...users, ...users.flatMap(peersOf)]));
});

test("what is built loads every dependency that has no other reason to be there, and no other package", () => {
  const scripts = readdirSync(join(ROOT, "dist"), { recursive: true, encoding: "utf8" }).filter((name) =>
    /^(?!dashboard|built-in).*\.[cm]?js$/.test(name),
  );
  const loaded = scripts.flatMap((name) =>
    [
      ...read(`dist/${name}`).matchAll(
        /^(?! \*).*?(?:require\(|import\(|from )"((?:@[\w-]+\/)?[\w-][\w.-]*)[/"]/gm,
      ),
    ].map(([, each]) => each),
  );
  // type-graphql needs the first beside it, and the second holds Fastify's copy at a version for Node 20.
  expect(new Set([...loaded, "graphql-scalars", "light-my-request"])).toEqual(
    new Set(Object.keys(manifest.dependencies)),
  );
});
