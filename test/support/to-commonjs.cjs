// With the service's way of compiling class fields, ts-jest would break jose's error classes.
const { transformSync } = require("esbuild");

module.exports = { process: (source) => transformSync(source, { format: "cjs" }) };
