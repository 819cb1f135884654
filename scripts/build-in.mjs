// Copies into dist/built-in the part of each package that the service uses, where that is a small part of the package.
// Those packages are then needed only to build. @prisma/client, for one, is 72 MB of engines for other databases,
// and pglite-prisma-adapter would bring all of it back as its peer.
import { copyFileSync, mkdirSync, readFileSync, readdirSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, relative } from "node:path";
import { build } from "esbuild";

const PACKAGES = [
  "@prisma/client",
  "astronomia",
  "date-holidays",
  "pglite-prisma-adapter",
  "pino-pretty",
  "windows-iana",
  "zod",
];
const FOLDER = "dist/built-in";
const IMPORT = new RegExp(
  `(?<=(?:require\\(|import\\(|from )")(?:${PACKAGES.join("|")})(?:/[^"]*)?(?=")`,
  "g",
);

const require = createRequire(import.meta.url);
const fileOf = (path) =>
  join(FOLDER, `${path.replace(/\.js$/, "").replace(/\W+/g, "-").replace(/^-/, "")}.js`);

function scriptsIn(folder) {
  return readdirSync(folder, { recursive: true })
    .filter((name) => /\.c?js$/.test(name))
    .map((name) => join(folder, name));
}

function pointAtCopies(script, isCopied) {
  const text = readFileSync(script, "utf8");
  const pathTo = (file) => `./${relative(dirname(script), file).replaceAll("\\", "/")}`;
  const changed = text.replace(IMPORT, (path) => (isCopied(path) ? pathTo(fileOf(path)) : path));
  if (changed !== text) writeFileSync(script, changed);
}

/** Gives the files that went into it. Those that have a copy of their own stay out, so that each is loaded once. */
async function copy(path, paths) {
  const leaveOut = (bundler) =>
    bundler.onResolve({ filter: /^[^./]/ }, (each) =>
      paths.has(each.path) ? { external: true } : undefined,
    );
  const { metafile } = await build({
    entryPoints: [require.resolve(path)],
    outfile: fileOf(path),
    bundle: true,
    platform: "node",
    external: ["@electric-sql/pglite"],
    metafile: true,
    logLevel: "error",
    plugins: [{ name: "leave-out", setup: leaveOut }],
  });
  const inputs = Object.keys(metafile.inputs);
  // Node finds a module's names for `import()` only in its original text.
  if (inputs.length === 1) copyFileSync(inputs[0], fileOf(path));
  return inputs;
}

function licenceOf(folder) {
  const { name, version, license } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const texts = readdirSync(folder).filter((file) => /^(?:licen[cs]e|notice)/i.test(file));
  return [
    `${name} ${version} (${license})`,
    ...texts.map((file) => readFileSync(join(folder, file), "utf8")),
  ].join("\n\n");
}

export async function buildIn() {
  const paths = new Set(
    scriptsIn("dist").flatMap((script) => readFileSync(script, "utf8").match(IMPORT) ?? []),
  );
  mkdirSync(FOLDER);
  const inputs = (await Promise.all([...paths].map((path) => copy(path, paths)))).flat();
  for (const script of scriptsIn("dist")) pointAtCopies(script, (path) => paths.has(path));
  const folders = new Set(inputs.map((file) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file)[0]));
  writeFileSync(join(FOLDER, "LICENSES.txt"), [...folders].sort().map(licenceOf).join("\n\n-----\n\n"));
}
