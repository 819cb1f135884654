import { runInThisContext } from "node:vm";

// Jest's own require cannot load an ES module, so tests reach the built loader through Node's.
export const { loadHolidays } = runInThisContext('process.getBuiltinModule("module")').createRequire(
  __filename,
)("../../dist/schedules/holidays/load.js");
