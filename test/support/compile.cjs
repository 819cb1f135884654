// Turns TypeScript into CommonJS, for tests and for the source that they import. It checks no types.
const { transformSync } = require("esbuild");

function compile(source, file, banner) {
  // The source names a file that it loads later as it is called once built.
  const unbuilt = source.replace(/(import\("\.[^"]+)\.js"/g, '$1"');
  return transformSync(unbuilt, {
    loader: "ts",
    format: "cjs",
    target: "es2023",
    supported: { "dynamic-import": false },
    tsconfigRaw: { compilerOptions: { experimentalDecorators: true, useDefineForClassFields: false } },
    sourcefile: file,
    sourcemap: "inline",
    banner,
  });
}

module.exports = {
  compile,
  /** Jest calls this. `shareModules` is in environment.cjs. */
  process: (source, file) => compile(source, file, "require = shareModules(require, __filename);"),
};
