/** How much garbage V8 lets pile up before a full collection. The setting holds for every thread of the process. */
import { setFlagsFromString } from "node:v8";

let isLimited = false;

/** For the command, which owns its process. On a large machine V8 would wait for several times the live heap. */
export function limitGarbage(): void {
  isLimited = true;
  easeGarbageLimit(false);
}

/** Under long calculations the tight limit has V8 collect so often that short requests wait for a core. */
export function easeGarbageLimit(isEased: boolean): void {
  if (isLimited) setFlagsFromString(`--heap-growing-percent=${isEased ? 100 : 30}`);
}
