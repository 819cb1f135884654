/** `now`, and `start` or `end` for the other end of a pair. */
import { derive, shiftBy } from "../dates/count-from";
import { matchAnyLength, matchLength } from "../lengths/length";
import { type Reading, ambiguous, instantSpan, invalid } from "../reading";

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

/** `start+37:30`. After a date the same digits are an offset. */
export function readAnchorPlusClock(text: string): Reading | undefined {
  const { anchor, rest } = /^(?<anchor>now|start|end) ?(?<rest>[+-].*:.*)$/i.exec(text)?.groups ?? {};
  const length = rest === undefined ? undefined : matchAnyLength(rest);
  return length && derive(readAnchor(anchor!)!, [shiftBy(length)]);
}

const NOW_ALONE: Reading = {
  resolve(setting) {
    if (setting.otherEnd?.equals(setting.now()) !== false) return instantSpan(setting.now());
    throw ambiguous("It could count from now or from the other end. Put now, start or end before the sign.");
  },
};

/** `+20 minutes`. */
export function readSignedLength(text: string): Reading | undefined {
  const length = /^[+-]/.test(text) ? matchLength(text) : undefined;
  return length && derive(NOW_ALONE, [shiftBy(length)]);
}
