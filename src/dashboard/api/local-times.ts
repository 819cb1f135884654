import { LocalTimesDocument } from "../generated/operations";
import { request } from "./client";
import type { Local } from "./plain-words";

const TIME = /\d{4}-\d\d-\d\dT[\d:.]+(?:Z|[+-][\d:]+\[[\w/:+-]+\])/g;

/** Looks up all the times in a reply at once. The result gives any of them in that zone. */
export async function localTimesIn(reply: unknown, zone: string): Promise<Local> {
  const text = [...new Set(JSON.stringify(reply).match(TIME))].join("; ");
  const found = text ? (await request(LocalTimesDocument, { text, zone })).findTimes : [];
  const locals = new Map(found.map(({ text, range }) => [text, range.localStart?.local]));
  return (time) => locals.get(time) ?? time;
}
