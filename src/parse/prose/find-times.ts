/** Lists the times and ranges in a text. */
import { TimediffError, quote } from "../../base/errors";
import { checkListLength, overLimit } from "../../base/limits";
import type { Zone } from "../../time/zones/zone";
import type { ZonedRange } from "../../time/zoned-range";
import { type Outcome, type Read, proseSpans } from "./spans";
import { twoClocksIn } from "../clock/two-clocks";
import { recogniseRange } from "../ranges/range";
import type { Layout } from "../layout/layout";
import { MAX_INPUT_LENGTH } from "../text";
import type { TimeReader } from "../time-reader";
import { COSTS } from "../../base/costs";

export interface TimeMention {
  readonly text: string;
  /** In UTF-16 code units, as JavaScript counts. */
  readonly index: number;
  readonly range: ZonedRange;
}

const MAX_TEXT_LENGTH = 100_000;

function* layoutSpans(
  text: string,
  layout: Layout,
  read: Read,
  reader: TimeReader,
): Iterable<[number, number, Outcome]> {
  let resume = 0;
  for (const { index } of text.matchAll(/\d+|\p{L}+|\S/gu)) {
    if (index < resume) continue;
    reader.meter.spend(layout.size * COSTS.layoutPart);
    const end = index + (layout.piecesAt(text, index)?.join("").length ?? 0);
    if (end === index || /^\d\d$/.test(text.slice(end - 1, end + 1))) continue;
    yield [index, end, read(index, end)];
    resume = end;
  }
}

/** Prose holds instants as well as ranges, so here "2025-05-06 22:00-06:00" may be either. */
function warnIfAlsoOneTime(phrase: string, { start, end }: ZonedRange, reader: TimeReader): void {
  if (!/^\d{4}-\d\d-\d\d [\d:]+-[\d:]+$/.test(phrase) || start.equals(end)) return;
  if (!twoClocksIn(phrase)?.couldBeOffset) return;
  const message = `${quote(phrase)} was read as two times, but it could be one time with an offset.`;
  reader.meter.warn?.({ code: "RANGE_OR_OFFSET", message });
}

export function findTimes(text: string, zone: Zone | undefined, reader: TimeReader): TimeMention[] {
  if (text.length > MAX_TEXT_LENGTH) {
    throw overLimit(`The text has ${text.length} characters. The limit is 100,000, so send it in parts.`);
  }
  reader.meter.spend(text.length * COSTS.searchedCharacter);
  const outcomes = new Map<string, Outcome>();
  const read: Read = (start, end) => {
    if (end - start > MAX_INPUT_LENGTH) return undefined;
    const phrase = text.slice(start, end);
    if (!outcomes.has(phrase)) {
      try {
        outcomes.set(phrase, recogniseRange(phrase, zone, reader));
      } catch (error) {
        if (!(error instanceof TimediffError) || error.code === "LIMIT_EXCEEDED") throw error;
        outcomes.set(phrase, "refused");
      }
    }
    return outcomes.get(phrase);
  };

  const mentions: TimeMention[] = [];
  const spans = reader.layout
    ? layoutSpans(text, reader.layout, read, reader)
    : proseSpans(text, reader.language, read);
  for (const [index, end, range] of spans) {
    if (!range || range === "refused") continue;
    checkListLength(mentions.length + 1, "times in one text", "Send it in parts.");
    warnIfAlsoOneTime(text.slice(index, end), range, reader);
    mentions.push({ text: text.slice(index, end), index, range });
  }
  return mentions;
}
