/** An edit in words. */
import { type LocalTime, valueOf } from "../api/intervals";
import { dateOf } from "../dates";
import type { EditsQuery } from "../generated/operations";
import { clockText, counted, momentText, spanText } from "../words";

export type Edit = EditsQuery["edits"][number];
export type Change = Edit["changes"][number];
type State = NonNullable<Change["after"]>;

const VERBS = { CREATED: "created", UPDATED: "changed", DELETED: "deleted" };
const LONGEST_VALUE = 80;

export const titleOf = ({ before, after }: Change): string => `“${(after ?? before)?.title}”`;
export const verbOf = ({ kind }: Change): string => VERBS[kind];
export const sizeOf = ({ created, updated, deleted }: Edit): number => created + updated + deleted;

export function summaryOf(edit: Edit): string {
  const { author, created, updated, deleted, changes } = edit;
  const parts =
    sizeOf(edit) === 1 && changes[0]
      ? [`${verbOf(changes[0])} ${titleOf(changes[0])}`]
      : Object.entries({ created, changed: updated, deleted }).flatMap(([verb, count]) =>
          count > 0 ? `${verb} ${counted(count)}` : [],
        );
  const text = parts.join(", ");
  return author === null ? text[0]!.toUpperCase() + text.slice(1) : `${author} ${text}`;
}

const shown = (value: string | null): string =>
  !value ? "none" : value.length > LONGEST_VALUE ? `${value.slice(0, LONGEST_VALUE)}…` : value;

/** With no more of each than tells them apart. */
function movedText(from: LocalTime | null, to: LocalTime | null): string {
  if (!from || !to) return [from, to].map((time) => (time ? momentText(time.local) : "open")).join(" → ");
  if (momentText(from.local) === momentText(to.local))
    return [from, to].map(({ local }) => local.replace(/^.*?T|\[.*/g, "")).join(" → ");
  return `${momentText(from.local)} → ${dateOf(from.local) === dateOf(to.local) ? clockText(to.local) : momentText(to.local)}`;
}

function differences(before: State, after: State): string[] {
  const keys = new Set([...before.attributes, ...after.attributes].map(({ key }) => key));
  const texts: [string, (state: State) => string | null][] = [
    ["Title", ({ title }) => title],
    ["Name", ({ name }) => name],
    ["Tags", ({ tags }) => tags.join(", ")],
    ...[...keys].map((key): (typeof texts)[number] => [key, (state) => valueOf(state, key)]),
    ["Description", ({ description }) => description],
    ["Time zone", ({ timeZone }) => timeZone],
  ];
  const ends = [
    ["Start", "start"],
    ["End", "end"],
  ] as const;
  return [
    ...ends.flatMap(([label, end]) =>
      before[end]?.instant === after[end]?.instant ? [] : `${label}: ${movedText(before[end], after[end])}`,
    ),
    ...texts.flatMap(([label, of]) =>
      of(before) === of(after) ? [] : `${label}: ${shown(of(before))} → ${shown(of(after))}`,
    ),
  ];
}

/** What changed in an interval, or when one that came or went is. */
export function detailsOf({ before, after }: Change): string {
  if (before && after) return differences(before, after).join(" · ");
  const state = before ?? after;
  return state ? spanText(state.start.local, state.end?.local) : "";
}
