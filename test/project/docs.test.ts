import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { buildSchema, parse, validate } from "graphql";
import { SETTING_HELP } from "../../src/server/settings";
import { useService } from "../support/service";

const ROOT = join(__dirname, "../..");
const read = (file: string) => readFileSync(join(ROOT, file), "utf8");
const node = (...args: string[]) =>
  execFileSync(process.execPath, args, { cwd: ROOT, encoding: "utf8" }).trim();
const PAGES = [
  "README.md",
  ...readdirSync(join(ROOT, "docs")).flatMap((name) => (name.endsWith(".md") ? [`docs/${name}`] : [])),
];

const api = useService("embedded");

/** A page's examples run in order. `$id` is the interval named "Sprint 1", and "…" is any text. */
test.each(PAGES.filter((page) => read(page).includes("```graphql")))(
  "the GraphQL examples in %s give what is shown",
  async (page) => {
    for (const [, query, shown] of read(page).matchAll(
      /```graphql\n([^`]+)```(?:\s+```json\n([^`]+)```)?/g,
    )) {
      expect(validate(buildSchema(read("schema.graphql")), parse(query))).toEqual([]);
      if (query.startsWith("subscription")) continue;
      const { data, errors } = await api.reply(query, await api.get('{ interval(name: "Sprint 1") { id } }'));
      const reply = errors
        ? {
            data,
            errors: errors.map(({ message, path, extensions }: any) => ({ message, path, extensions })),
          }
        : data;
      if (shown === undefined) expect(errors).toBeUndefined();
      else
        expect(reply).toEqual(
          JSON.parse(shown, (_key, value) => (value === "…" ? expect.any(String) : value)),
        );
    }
  },
);

const QUERIES = {
  Times: (input: string, options: string) => `{ time(input: ${input}, parse: { ${options} }) { instant } }`,
  Ranges: (input: string) => `{ range(input: ${input}) { start end } }`,
  Lengths: (input: string) => `{ time(input: "2024-01-31") { plus(duration: ${input}) { instant } } }`,
  Refusals: (input: string) => `{ time(input: ${input}) { instant } }`,
};

const leavesOf = (value: any): string[] =>
  typeof value === "object" ? Object.values(value).flatMap(leavesOf) : [value];

test.each(Object.entries(QUERIES))("the table of %s is read as shown", async (heading, queryFor) => {
  const section = read("docs/reading-times.md")
    .split("\n## ")
    .find((text) => text.startsWith(heading))!;
  const rows = [...section.matchAll(/^\|[^|]*\| `(.+?)` \|(?: `(.+?)`)? \| (.+) \|$/gm)];
  expect(rows.length).toBe(section.match(/^\|/gm)!.length - 2);
  for (const [, input, options = "", shown] of rows) {
    const { data, errors } = await api.reply(queryFor(JSON.stringify(input), options));
    expect([input, errors?.[0].extensions.code ?? leavesOf(data).join(" to ")]).toEqual([input, shown]);
  }
});

test("the library example prints what its comment says", () => {
  const [, code] = /```js\n([^`]+)```/.exec(read("docs/library.md"))!;
  expect(node("--input-type=module", "-e", code)).toBe(/\/\/ (.*)/.exec(code)![1]);
});

test("the comparison table is what its script prints", () => {
  expect(/(?:^\|.*\n)+/m.exec(read("docs/comparison.md"))![0].trim()).toBe(node("bench/compare.mjs"));
});

test("the sample file imports", async () => {
  expect(await api.import(read("docs/sample.csv"))).toMatchObject({ status: 200, ignoredColumns: [] });
});

test("every setting is documented, and every link leads to a file", () => {
  expect(
    Object.keys(SETTING_HELP).filter((name) => !read("docs/operations.md").includes(`\`${name}\``)),
  ).toEqual([]);
  const links = PAGES.flatMap((page) =>
    [...read(page).matchAll(/\]\((?!http)([^)#]+)/g)].map(([, target]) => join(dirname(page), target)),
  );
  expect(links.filter((link) => !existsSync(join(ROOT, link)))).toEqual([]);
});
