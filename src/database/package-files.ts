import { join } from "node:path";

/** A path inside the installed package, wherever the process was started. */
export function packageFile(...parts: string[]): string {
  return join(__dirname, "..", "..", ...parts);
}
