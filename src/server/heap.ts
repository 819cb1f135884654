import { setFlagsFromString } from "node:v8";

/**
 * How much garbage V8 lets pile up before a full collection, on every thread. Its own choice on a large machine is several
 * times the live heap. `slowly` saves memory, but under long calculations it collects so often that short requests wait.
 */
export function letHeapsGrow(pace: "slowly" | "fast"): void {
  setFlagsFromString(`--heap-growing-percent=${pace === "slowly" ? 30 : 100}`);
}
