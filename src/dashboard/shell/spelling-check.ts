/** Before a tag, or an attribute's name or value, is saved in another case than it is known in, the person is asked. */
import { useState } from "preact/hooks";
import { request } from "../api/client";
import { type Interval, type Suggestions, loadSuggestions, loadValues } from "../api/intervals";
import { RulesDocument } from "../generated/operations";
import { Doubt } from "./field";
import { usePage } from "./page";
import { otherCase } from "./spelling";

export type Labels = Pick<Interval, "tags" | "attributes">;

/** As many as `loadValues` gives. */
const MOST_VALUES = 200;

async function valuesLike(key: string, text: string): Promise<string[]> {
  const values = await loadValues(key);
  return values.length < MOST_VALUES ? values : loadValues(key, { text });
}

/** A rule's attribute is known before any interval has it. */
async function loadNames(list: keyof Suggestions, readsRules: boolean): Promise<string[]> {
  const { overlapRules = [] } = readsRules ? await request(RulesDocument, {}) : {};
  const ruled = overlapRules.flatMap(({ attribute, tag }) => (list === "tags" ? (tag ?? []) : attribute));
  return [...ruled, ...(await loadSuggestions(undefined))[list]];
}

/** The check throws a `Doubt`, and once that is answered it gives the spellings chosen. Those in `had` are not asked about. */
export function useSpellingCheck(): (labels: Labels, had?: Partial<Labels>) => Promise<Labels> {
  const { rights, suggestions } = usePage();
  const [answers] = useState(() => new Map<string, string>());

  const settled = async (what: string, typed: string, load: () => Promise<string[]>): Promise<string> => {
    const subject = `${what} “${typed}”`;
    if (answers.has(subject)) return answers.get(subject)!;
    // A list that is too slow to come must not stop the saving.
    const known = otherCase(typed, await load().catch(() => []));
    if (known === undefined) return typed;
    throw new Doubt(`${subject} would not count as “${known}”, which is in use.`, {
      [`Use “${known}”`]: () => answers.set(subject, known),
      [`Keep “${typed}”`]: () => answers.set(subject, typed),
    });
  };
  const nameIn = async (list: keyof Suggestions, what: string, typed: string): Promise<string> =>
    suggestions[list].includes(typed)
      ? typed
      : settled(what, typed, async () => [
          ...suggestions[list],
          ...(await loadNames(list, rights.isUnlimited)),
        ]);

  return async (labels, had = {}) => {
    const checked: Labels = { tags: [], attributes: [] };
    for (const tag of labels.tags)
      checked.tags.push(had.tags?.includes(tag) ? tag : await nameIn("tags", "The tag", tag));
    for (const typed of labels.attributes) {
      const old = had.attributes?.find(({ key }) => key === typed.key);
      const key = old?.key ?? (await nameIn("attributeKeys", "The attribute", typed.key));
      const isOld = old?.value === typed.value;
      const value = isOld
        ? typed.value
        : await settled(`The ${key}`, typed.value, () => valuesLike(key, typed.value));
      checked.attributes.push({ key, value });
    }
    return checked;
  };
}
