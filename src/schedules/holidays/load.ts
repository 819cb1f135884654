import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import type Holidays from "date-holidays";

/** Loaded on first use, as it takes a third of a second. Its CommonJS build fails for China, so this takes its ES module. */
export function loadHolidays(): typeof Holidays {
  const load = createRequire(__filename);
  const folder = dirname(load.resolve("date-holidays/package.json"));
  return (load(join(folder, "src", "index.js")) as { default: typeof Holidays }).default;
}
