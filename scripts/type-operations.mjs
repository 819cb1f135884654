// Checks the dashboard's .graphql files against the schema, and writes each operation as a typed constant.
import { mkdirSync, readFileSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { codegen } from "@graphql-codegen/core";
import * as typescript from "@graphql-codegen/typescript";
import * as operations from "@graphql-codegen/typescript-operations";
import { transformSync } from "esbuild";
import {
  Source,
  buildSchema,
  concatAST,
  getOperationAST,
  parse,
  print,
  separateOperations,
  validate,
} from "graphql";

const read = (path) => readFileSync(path, "utf8");

async function scalarTypes() {
  const { code } = transformSync(read("src/api/codegen.ts"), { loader: "ts" });
  return (await import(`data:text/javascript,${encodeURIComponent(code)}`)).scalars;
}

function constantOf([name, document]) {
  const { operation } = getOperationAST(document);
  const type = name + operation[0].toUpperCase() + operation.slice(1);
  const text = JSON.stringify(print(document).replace(/\n\s*/g, " "));
  return `export const ${name}Document = ${text} as Operation<${type}, ${type}Variables>;`;
}

export async function typeOperations(folder) {
  const schema = read("schema.graphql");
  const files = readdirSync(folder, { recursive: true }).filter((name) => name.endsWith(".graphql"));
  const document = concatAST(files.sort().map((name) => parse(new Source(read(join(folder, name)), name))));
  const errors = validate(buildSchema(schema), document);
  if (errors.length > 0) throw new Error(errors.join("\n\n"));
  const types = await codegen({
    filename: "operations.ts",
    schema: parse(schema),
    documents: [{ document }],
    config: {
      scalars: await scalarTypes(),
      strictScalars: true,
      enumsAsTypes: true,
      skipTypename: true,
      onlyOperationTypes: true,
      avoidOptionals: { field: true },
    },
    plugins: [{ typescript: {} }, { operations: {} }],
    pluginMap: { typescript, operations },
  });
  const lines = [
    types,
    "/** An operation's text. The two members exist only as types. */",
    "export type Operation<Data, Variables> = string & { data: Data; variables: Variables };",
    ...Object.entries(separateOperations(document)).map(constantOf),
  ];
  mkdirSync(join(folder, "generated"), { recursive: true });
  writeFileSync(join(folder, "generated/operations.ts"), `${lines.join("\n")}\n`);
}
