import { setImmediate as yieldToOthers } from "node:timers/promises";

/** About as long as a short request takes, so that one waits at most twice its own time. */
const TURN_MS = 0.4;

let turnEnds = 0;

export function isTurnOver(): boolean {
  return performance.now() > turnEnds;
}

/** Lets waiting requests be answered before long work goes on. */
export async function giveWay(): Promise<void> {
  await yieldToOthers();
  turnEnds = performance.now() + TURN_MS;
}
