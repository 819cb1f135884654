// An esbuild plugin that loads each imported package when one of its names is first read.
// Many programs need none of the library's, and together they take ten times as long to load as it does.
import { createRequire, isBuiltin } from "node:module";

const require = createRequire(import.meta.url);

/** A module with these names, each of which is read from what `loading` gives when the first is used. */
export function standIn(names, loading, defaultOf = "") {
  const getters = names.map(
    (name) => `get ${JSON.stringify(name)}() { return load()[${JSON.stringify(name)}]; }`,
  );
  return `let loaded;
    const load = () => (loaded ??= ${loading});
    module.exports = { __esModule: true, get default() { return load()${defaultOf}; }, ${getters.join()} };`;
}

/** Its `require` is a plain one, so that a user's bundler can follow it. */
function forPackage(path) {
  const real = require(path);
  const names = Object.keys(real).filter((name) => name !== "__esModule" && name !== "default");
  return standIn(names, `require(${JSON.stringify(path)})`, real.__esModule ? ".default" : "");
}

export const loadOnUse = {
  name: "load-on-use",
  setup(bundler) {
    bundler.onResolve({ filter: /^[^.]/ }, ({ path, kind }) =>
      kind === "import-statement" && !isBuiltin(path) ? { path, namespace: "on-use" } : undefined,
    );
    bundler.onResolve({ filter: /./, namespace: "on-use" }, () => ({ external: true }));
    bundler.onLoad({ filter: /./, namespace: "on-use" }, ({ path }) => ({ contents: forPackage(path) }));
  },
};
