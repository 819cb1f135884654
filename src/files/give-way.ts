import { setImmediate as yieldToOthers } from "node:timers/promises";

/** Lets waiting requests be answered before long work goes on. */
export function giveWay(): Promise<void> {
  return yieldToOthers();
}
