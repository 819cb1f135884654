import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { codegen } from "@graphql-codegen/core";
import * as typescript from "@graphql-codegen/typescript";
import * as operations from "@graphql-codegen/typescript-operations";
import { parse } from "graphql";
import { scalars } from "../../src/api/codegen";

const ROOT = join(__dirname, "../..");
const SCHEMA = join(ROOT, "schema.graphql");
const folder = mkdtempSync(join(tmpdir(), "timediff-clients-"));
const write = (name: string, text: string) => writeFileSync(join(folder, name), text);
const run = (script: string, ...args: string[]) =>
  execFileSync(process.execPath, [join(ROOT, "node_modules", script), ...args], {
    cwd: folder,
    encoding: "utf8",
  });
afterAll(() => rmSync(folder, { recursive: true }));

test("the Relay compiler accepts the paginated fragment in the docs, and a refetchable interval", () => {
  const [, fragment] = /^graphql`([^`]+)`/m.exec(readFileSync(join(ROOT, "docs/clients.md"), "utf8"))!;
  write(
    "List.js",
    `graphql\`${fragment}\`; graphql\`fragment List_row on SavedInterval @refetchable(queryName: "RowQuery") { name }\``,
  );
  write("schema.graphql", readFileSync(SCHEMA, "utf8"));
  write("relay.config.json", JSON.stringify({ src: ".", schema: "schema.graphql", language: "javascript" }));
  run("relay-compiler/cli.js");
  expect(readdirSync(join(folder, "__generated__"))).toEqual(
    expect.arrayContaining(["ListQuery.graphql.js", "RowQuery.graphql.js"]),
  );
});

test("with the mapping, generated types have every scalar and compile", async () => {
  const document = parse(
    'query Length($start: TimeInput!) { diff(start: $start, end: "now") { start seconds nanoseconds } }',
  );
  const types = await codegen({
    filename: "types.ts",
    schema: parse(readFileSync(SCHEMA, "utf8")),
    documents: [{ document }],
    config: { scalars, strictScalars: true },
    plugins: [{ typescript: {} }, { operations: {} }],
    pluginMap: { typescript, operations },
  });
  write(
    "use.ts",
    `${types}
    declare const { diff }: LengthQuery;
    export const fields: [string, number | null | undefined, string | null | undefined] = [diff.start, diff.seconds, diff.nanoseconds];
    export const variables: LengthQueryVariables[] = [{ start: 1 }, { start: "now" }];
    // @ts-expect-error
    export const wrong: number = diff.start;`,
  );
  expect(run("typescript/bin/tsc", "--strict", "--noEmit", "use.ts")).toBe("");
});
