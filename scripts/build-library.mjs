// Builds the library's entries: two files for Node, which load fast, and small modules that a browser's bundler can prune.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { relative } from "node:path";
import { build } from "esbuild";
import { splitLibrary } from "./split-library.mjs";

const COMMON = { target: "es2022", logLevel: "warning" };
const BUNDLED = { ...COMMON, bundle: true, packages: "external", format: "cjs" };

/** A file named x.browser.ts takes the place of x.ts. */
function forBrowser(file) {
  const substitute = file.replace(/\.ts$/, ".browser.ts");
  return existsSync(substitute) ? substitute : file;
}

const browserSubstitutes = {
  name: "browser-substitutes",
  setup(bundler) {
    bundler.onLoad({ filter: /\.ts$/ }, ({ path }) => ({
      contents: readFileSync(forBrowser(path)),
      loader: "ts",
    }));
  },
};

/** The names that the library exports, and the files that a browser needs for them. */
async function survey() {
  const { metafile } = await build({
    ...BUNDLED,
    entryPoints: ["src/index.ts"],
    format: "esm",
    outfile: "unused.js",
    write: false,
    metafile: true,
    plugins: [browserSubstitutes],
  });
  return { names: metafile.outputs["unused.js"].exports, files: Object.keys(metafile.inputs) };
}

async function buildForNode(names) {
  // A bundle's constants become variables, which V8 does not fold. minifySyntax writes their values in.
  await splitLibrary({ ...BUNDLED, minifySyntax: true, platform: "node" });
  // Both entries give the same classes. Left to find the names itself, Node would read the bundle twice.
  writeFileSync(
    "dist/index.mjs",
    `import { createRequire } from "node:module";
const library = createRequire(import.meta.url)("./index.js");
export const { ${names.join(", ")} } = library;
export default library;
`,
  );
}

async function buildForBrowser(files) {
  const entryPoints = files.map((file) => ({
    in: forBrowser(file),
    out: relative("src", file).replace(/\.ts$/, ""),
  }));
  await build({ ...COMMON, entryPoints, format: "esm", outdir: "dist/browser" });
  writeFileSync("dist/browser/package.json", '{ "sideEffects": false }\n');
  await build({ ...BUNDLED, entryPoints: ["dist/browser/index.js"], outfile: "dist/browser/index.cjs" });
}

export async function buildLibrary() {
  const { names, files } = await survey();
  await buildForNode(names);
  await buildForBrowser(files);
}
