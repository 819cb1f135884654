/** Whatever the importer can say, the page names no parameter. The texts are taken from the source, so a new one is covered. */
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import { inPlainWords } from "../../src/dashboard/api/plain-words";
import { labelOf, questionFor } from "../../src/dashboard/import/questions";
import { importOptions } from "../../src/files/import/options";

const sourcesIn = (...folders: string[]) =>
  folders.flatMap((folder) => {
    const root = join(__dirname, "../../src", folder);
    const paths = readdirSync(root, { recursive: true }).map(String);
    return paths.flatMap((path) => (path.endsWith(".ts") ? readFileSync(join(root, path), "utf8") : []));
  });

/** Its texts of three words or more, with a quoted word for each gap. */
function sentencesIn(source: string) {
  const texts: string[] = [];
  const visit = (node: ts.Node) => {
    if (ts.isTaggedTemplateExpression(node)) return;
    if (ts.isStringLiteralLike(node)) texts.push(node.text);
    if (ts.isTemplateExpression(node))
      texts.push(
        [node.head, ...node.templateSpans.map(({ literal }) => literal)].map(({ text }) => text).join("X"),
      );
    ts.forEachChild(node, visit);
  };
  visit(ts.createSourceFile("source.ts", source, ts.ScriptTarget.Latest));
  return texts.filter((text) => /\S+ \S+ \S+/.test(text));
}

function parameterNames() {
  try {
    return void importOptions({ unknown: "" });
  } catch (error: any) {
    return /They are (.*)\.$/.exec(error.message)![1].split(", ");
  }
}

/** Of parameters that the page never sends wrong, or refusals that it words itself. */
const NEVER_SHOWN = /^<\?xml|^mirror needs a tag|^now dateOrder numbers|^inclusiveEnd must be/;
const inUtc = (instant: string) => instant;

test("no warning, problem or refusal names a parameter", () => {
  const names = parameterNames()!;
  const [any, technical] = [names.join("|"), names.filter((name) => /[A-Z.]/.test(name)).join("|")];
  const naming = RegExp(
    `\\b(?:${technical})\\b|\\bcolumn\\.X|\\b(?:[Ss]et|[Pp]ass) (?:${any})\\b|\\b(?:${any})=|See skipped|\\bmirror\\b|disambiguation`,
  );
  const said = sourcesIn("files", "parse")
    .flatMap(sentencesIn)
    .filter((text) => naming.test(text) && !NEVER_SHOWN.test(text));
  expect(said.length).toBeGreaterThan(40);
  expect(said.map((text) => inPlainWords(text, inUtc)).filter((text) => naming.test(text))).toEqual([]);
});

test("every answer that the importer offers has a label in words, and no question names its parameter", () => {
  const offers = sourcesIn("files").flatMap((source) => [
    ...source.matchAll(/oneOf\("([\w.]+)", ([^)]*)\)/g),
  ]);
  const labels = offers.flatMap(([, parameter, values]) =>
    [...(values.match(/\[.*?\]/g) ?? []).join().matchAll(/"([^"]*)"/g)].map(
      ([, value]) => `${parameter}: ${labelOf(parameter, { value })}`,
    ),
  );
  expect(labels.length).toBeGreaterThan(20);
  expect(labels.filter((label) => /: (?:true|false|\d*|(?!UTC)[A-Z_.:]+)$/.test(label))).toEqual([]);
  expect(
    parameterNames()!
      .map(questionFor)
      .filter((text) => /[a-z][A-Z]|\w\.\w/.test(text)),
  ).toEqual([]);
});

test.each([
  [
    '"Set dateOrder to X. See skipped." is no time. Set year.',
    '"Set dateOrder to X. See skipped." is no time.',
  ],
  ['"7" has no year. Write the whole date, or set year.', '"7" has no year. Write the whole date.'],
  [
    'No header says so. Set column.end= if open. The headers are "a".',
    'No header says so. The headers are "a".',
  ],
  ['They stay: "Glaze 2024-03-04T08:00:00Z #a1 (2)".', 'They stay: "Glaze" (4 Mar 2024, 09:00).'],
  ['"A 2024-03-04T08:00:00Z" is ambiguous. Set year.', '"A 2024-03-04T08:00:00Z" is ambiguous.'],
  ['“Set timeZone” and "Tea ~a1~b2" clash.', '“Set timeZone” and "Tea" clash.'],
  [
    "The end, 2024-03-04T08:00:00Z, is before the start, 2024-03-04T08:00:01Z. Move one of them, or leave the interval open.",
    "The end is before the start: they were read as from 4 Mar 2024, 09:00 to 4 Mar 2024, 09:00.",
  ],
  ["The end is before 2024-03-04T08:00:00Z.", "The end is before 4 Mar 2024, 09:00."],
])("only the advice and the times change in %s", (message, plain) => {
  expect(inPlainWords(message, () => "2024-03-04T09:00:00+01:00")).toBe(plain);
});
