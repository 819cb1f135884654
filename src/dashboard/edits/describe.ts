/** An edit in words. */
import { type Interval, type LocalTime, valueOf } from "../api/intervals";
import { dateOf } from "../dates";
import type { ChangeFragment as Change, EditsQuery, MadeFragment as Made } from "../generated/operations";
import { clockText, counted, momentText, spanText } from "../words";

type State = Interval & { name?: string };
export type Edit = EditsQuery["edits"][number];

const VERBS = { CREATED: "created", UPDATED: "changed", DELETED: "deleted" };
const LONGEST_VALUE = 80;
const PERSON = /^(?:user|owner|person|member|employee|worker|staff|assignee|author)(?:[ _-]?(?:name|id))?$/i;

export const titleOf = ({ before, after }: Change): string => `“${(after ?? before)?.title}”`;
export const sizeOf = ({ created, updated, deleted }: Made): number => created + updated + deleted;
export const verbOf = ({ kind }: Pick<Change, "kind">, { undoes }: Made): string =>
  undoes !== null && kind === "CREATED" ? "restored" : VERBS[kind];

/** Whose interval it is: by an attribute that is called a person, or that holds the author. */
export function ownerOf({ before, after }: Change, { author }: Made): string | undefined {
  const owner = (before ?? after)?.attributes.find(({ key, value }) => PERSON.test(key) || value === author);
  return owner && `${owner.key}: ${owner.value}`;
}

/** Such as `u7 changed it`, or `Undid an edit: restored it`. */
export function deedOf({ author, undoes }: Made, what: string): string {
  const text = undoes === null ? what : `undid an edit: ${what}`;
  return author === null ? text[0]!.toUpperCase() + text.slice(1) : `${author} ${text}`;
}

export function summaryOf(edit: Edit): string {
  const [only] = sizeOf(edit) === 1 ? edit.changes : [];
  if (only) return deedOf(edit, `${verbOf(only, edit)} ${titleOf(only)}`);
  const counts = [
    ["CREATED", edit.created],
    ["UPDATED", edit.updated],
    ["DELETED", edit.deleted],
  ] as const;
  const parts = counts.flatMap(([kind, count]) =>
    count > 0 ? `${verbOf({ kind }, edit)} ${counted(count)}` : [],
  );
  return deedOf(edit, parts.join(", "));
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

export function differences(before: State, after: State): string[] {
  const keys = new Set([...before.attributes, ...after.attributes].map(({ key }) => key));
  const texts: [string, (state: State) => string | null][] = [
    ["Title", ({ title }) => title],
    ["Name", ({ name }) => name ?? null],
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
