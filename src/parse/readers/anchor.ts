/** `now`, and `start` or `end` for the other end of a pair. */
import { type Reading, instantSpan, invalid } from "../reading";

const NOW: Reading = { resolve: (setting) => instantSpan(setting.now()) };

function otherEnd(refersTo: "start" | "end"): Reading {
  return {
    refersTo,
    resolve(setting) {
      if (setting.otherEnd) return instantSpan(setting.otherEnd);
      throw invalid(`There is no ${refersTo} here to count from. It works in the other end of a pair.`);
    },
  };
}

const ANCHORS = new Map([
  ["now", NOW],
  ["right now", NOW],
  ["start", otherEnd("start")],
  ["end", otherEnd("end")],
]);

export function readAnchor(text: string): Reading | undefined {
  return ANCHORS.get(text.toLowerCase());
}
