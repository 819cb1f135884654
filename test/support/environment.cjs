// Jest runs tests in a context where each use of a global calls into C++, which makes tight loops several times slower.
// A constant of the same name at the top of the context is found first, and costs nothing.
const { setFlagsFromString } = require("node:v8");
const { runInContext } = require("node:vm");
const { TestEnvironment } = require("jest-environment-node");

// As the command does. Otherwise V8 recompiles much of the embedded Postgres at each start.
setFlagsFromString("--wasm-tiering-budget=30000000");

const BUILT_INS = `Array, ArrayBuffer, BigInt, Boolean, Buffer, Date, Error, Intl, JSON, Map, Math, Number, Object, Promise,
  Reflect, RegExp, Set, String, Symbol, Uint8Array, WeakMap, isFinite, isNaN, parseFloat, parseInt`;

module.exports = class extends TestEnvironment {
  async setup() {
    await super.setup();
    runInContext(`const { ${BUILT_INS} } = globalThis;`, this.context);
  }
};
