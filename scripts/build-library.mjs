// Builds the library's entries: one file for Node, which loads fast, and small modules that a browser's bundler can prune.
import { existsSync, writeFileSync } from "node:fs";
import { relative } from "node:path";
import { build } from "esbuild";

const COMMON = { target: "es2022", logLevel: "warning" };
const BUNDLED = {
  ...COMMON,
  entryPoints: ["src/index.ts"],
  bundle: true,
  packages: "external",
  format: "cjs",
};

/** Many programs need none of these, and together they take ten times as long to load as the library. */
const LOADED_ON_USE = {
  "@date-fns/utc": ["UTCDate"],
  "cron-parser": ["CronExpressionParser"],
  "date-fns-tz/format": ["format"],
  "fastest-levenshtein": ["distance"],
  "moment-timezone/data/packed/latest.json": ["version", "zones", "links"],
  "rrule-temporal": ["RRuleTemporal"],
};

const loadOnUse = {
  name: "load-on-use",
  setup(bundler) {
    bundler.onResolve({ filter: /^[^.]/ }, ({ path, namespace }) =>
      path in LOADED_ON_USE && namespace === "file" ? { path, namespace: "on-use" } : undefined,
    );
    bundler.onResolve({ filter: /./, namespace: "on-use" }, () => ({ external: true }));
    bundler.onLoad({ filter: /./, namespace: "on-use" }, ({ path }) => {
      const getters = LOADED_ON_USE[path].map(
        (name) => `get ${name}() { return (loaded ??= require("${path}")).${name}; }`,
      );
      return { contents: `let loaded; module.exports = { ${getters.join()} };` };
    });
  },
};

/** A file named x.browser.ts takes the place of x.ts. */
function forBrowser(file) {
  const substitute = file.replace(/\.ts$/, ".browser.ts");
  return existsSync(substitute) ? substitute : file;
}

async function buildForNode() {
  // A bundle's constants become variables, which V8 does not fold. minifySyntax writes their values in.
  await build({
    ...BUNDLED,
    minifySyntax: true,
    platform: "node",
    outfile: "dist/index.js",
    plugins: [loadOnUse],
  });
  const { metafile } = await build({
    ...BUNDLED,
    format: "esm",
    platform: "node",
    outfile: "unused.js",
    write: false,
    metafile: true,
  });
  // Both entries give the same classes. Left to find the names itself, Node would read the bundle twice.
  writeFileSync(
    "dist/index.mjs",
    `import { createRequire } from "node:module";
const library = createRequire(import.meta.url)("./index.js");
export const { ${metafile.outputs["unused.js"].exports.join(", ")} } = library;
export default library;
`,
  );
  return Object.keys(metafile.inputs);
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
  await buildForBrowser(await buildForNode());
}
