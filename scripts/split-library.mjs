// Bundles the library for Node as two files. `index.js` has what a diff of ISO times needs. `later.js` has the rest, which is
// read only when one of its names is first used. It is handed the first file's modules, so that there is one of each.
import { writeFileSync } from "node:fs";
import { relative } from "node:path";
import { build } from "esbuild";
import { loadOnUse, standIn } from "./load-on-use.mjs";

const ENTRY = "src/index.ts";
/** These come later, and so does whatever only they import. */
const LATER = [
  "schedules/",
  "time/format/",
  "parse/language/",
  "parse/layout/",
  "parse/lengths/",
  "parse/prose/",
  "parse/ranges/range",
  "parse/readers/index",
];
const isLater = (file) => LATER.some((start) => file.startsWith(`src/${start}`));
const quoted = JSON.stringify;

/** The files that come first, the later ones that they import, and those of the first that the later ones import. */
function divide(inputs) {
  const importsOf = (file) => inputs[file].imports.flatMap(({ path }) => (path in inputs ? [path] : []));
  const first = new Set([ENTRY]);
  const doors = new Set();
  for (const file of first) for (const each of importsOf(file)) (isLater(each) ? doors : first).add(each);
  const usedLater = Object.keys(inputs).flatMap((file) => (first.has(file) ? [] : importsOf(file)));
  return { doors: [...doors], shared: [...first].filter((file) => usedLater.includes(file)) };
}

async function exportsOf(entryPoints) {
  const options = { entryPoints, format: "esm", outdir: "unused", write: false, metafile: true };
  const outputs = Object.values((await build(options)).metafile.outputs);
  return Object.fromEntries(outputs.map(({ entryPoint, exports }) => [entryPoint, exports]));
}

/** A plugin that gives other contents to some files. */
function replacing(files, contentsOf) {
  const setup = (bundler) =>
    bundler.onLoad({ filter: /\.ts$/ }, ({ path }) => {
      const file = relative(".", path).replaceAll("\\", "/");
      return files.includes(file) ? { contents: contentsOf(file), loader: "js" } : undefined;
    });
  return { name: "replacing", setup };
}

/** The module by which the first file reaches the second. */
const link = {
  name: "link",
  setup(bundler) {
    bundler.onResolve({ filter: /^#link$/ }, ({ path }) => ({ path, namespace: "link" }));
    bundler.onResolve({ filter: /./, namespace: "link" }, () => ({ external: true }));
    bundler.onLoad({ filter: /./, namespace: "link" }, () => ({
      contents:
        'let later; exports.later = () => (later ??= require("./later.js")(exports.given.modules)); exports.given = {};',
    }));
  },
};

const asOneObject = (
  files,
) => `${files.map((file, at) => `import * as module${at} from "./${file}";`).join("\n")}
  const modules = { ${files.map((file, at) => `${quoted(file)}: module${at}`).join()} };`;

export async function splitLibrary(options) {
  const { metafile } = await build({ ...options, entryPoints: [ENTRY], write: false, metafile: true });
  const { doors, shared } = divide(metafile.inputs);
  const names = await exportsOf([...doors, ...shared]);
  const bundle = async (contents, ...plugins) => {
    const stdin = { contents, resolveDir: "." };
    const built = await build({ ...options, stdin, write: false, plugins: [...plugins, loadOnUse] });
    return built.outputFiles[0].text;
  };

  const first = await bundle(
    `export * from "./${ENTRY}"; import { given } from "#link"; ${asOneObject(shared)} given.modules = modules;`,
    link,
    replacing(doors, (file) => standIn(names[file], `require("#link").later()[${quoted(file)}]`)),
  );
  const later = await bundle(
    `${asOneObject(doors)} export default modules;`,
    replacing(shared, (file) => `export const { ${names[file].join()} } = shared[${quoted(file)}];`),
  );
  writeFileSync("dist/index.js", first);
  writeFileSync(
    "dist/later.js",
    `module.exports = (shared) => {\nconst module = {};\n${later}\nreturn module.exports.default;\n};\n`,
  );
}
