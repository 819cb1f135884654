// Jest would load the source and its packages anew for each test file, which takes seconds each time. Here Node loads
// them, once for each worker. A file that needs copies of its own says `@jest-environment-options {"isolated": true}`.
const { readFileSync } = require("node:fs");
const { createRequire, findSourceMap } = require("node:module");
const { dirname, join, resolve } = require("node:path");
const { setFlagsFromString } = require("node:v8");
const { TestEnvironment } = require("jest-environment-node");
const { compile } = require("./compile.cjs");

// As the command does. Otherwise V8 recompiles much of the embedded Postgres at each start.
setFlagsFromString("--wasm-tiering-budget=30000000");

// While one copy is held, every embedded database of this worker shares its compiled code.
const postgres = join(dirname(require.resolve("@electric-sql/pglite")), "pglite.wasm");
globalThis.compiledPostgres = new WebAssembly.Module(readFileSync(postgres));

process.setSourceMapsEnabled(true);
require.extensions[".ts"] = (module, file) =>
  module._compile(compile(readFileSync(file, "utf8"), file).code, file);

const TESTS = dirname(__dirname);

/** Helpers of the tests stay with Jest, since they add hooks to the file that imports them. */
function shareModules(requireInJest, file) {
  const requireInNode = createRequire(file);
  const isHelper = (name) => name.startsWith(".") && resolve(dirname(file), name).startsWith(TESTS);
  return (name) => (isHelper(name) ? requireInJest : requireInNode)(name);
}

/** Jest corrects the line numbers of only the files that it loaded. */
function withLinesOfSource(stack) {
  return stack.replace(/([^\s(]+\.ts):(\d+):(\d+)/g, (place, file, line, column) => {
    const origin = findSourceMap(file)?.findOrigin(Number(line), Number(column));
    return origin?.lineNumber ? `${file}:${origin.lineNumber}:${origin.columnNumber}` : place;
  });
}

/** Tests get Node's own, so that their values and the source's are of one class. */
const SHARED = "Date Error Intl Map RangeError Set Uint8Array".split(" ");

module.exports = class extends TestEnvironment {
  constructor(config, context) {
    super(config, context);
    const { isolated } = config.projectConfig.testEnvironmentOptions;
    this.global.shareModules = isolated ? (requireInJest) => requireInJest : shareModules;
    for (const name of SHARED) this.global[name] = globalThis[name];
  }

  async setup() {
    await super.setup();
    const { prepareStackTrace } = Error;
    Error.prepareStackTrace = (error, calls) => withLinesOfSource(prepareStackTrace(error, calls));
  }
};
