// An esbuild plugin that loads each imported package when one of its names is first read.
// Many programs need none of the library's, and together they take ten times as long to load as it does.
import { createRequire, isBuiltin } from "node:module";

const require = createRequire(import.meta.url);

/** A module with the package's names. Its `require` is a plain one, so that a user's bundler can follow it. */
function standIn(path) {
  const real = require(path);
  const getters = Object.keys(real)
    .filter((name) => name !== "__esModule" && name !== "default")
    .map((name) => `get ${JSON.stringify(name)}() { return load()[${JSON.stringify(name)}]; }`);
  return `let loaded;
    const load = () => (loaded ??= require(${JSON.stringify(path)}));
    module.exports = {
      __esModule: true,
      get default() { return load()${real.__esModule ? ".default" : ""}; },
      ${getters.join()}
    };`;
}

export const loadOnUse = {
  name: "load-on-use",
  setup(bundler) {
    bundler.onResolve({ filter: /^[^.]/ }, ({ path, kind }) =>
      kind === "import-statement" && !isBuiltin(path) ? { path, namespace: "on-use" } : undefined,
    );
    bundler.onResolve({ filter: /./, namespace: "on-use" }, () => ({ external: true }));
    bundler.onLoad({ filter: /./, namespace: "on-use" }, ({ path }) => ({ contents: standIn(path) }));
  },
};
