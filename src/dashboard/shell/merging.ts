/** Carries what was typed into a form over to a newer state of its interval. */
import type { Attribute } from "../api/intervals";
import { tagsIn } from "./field";
import { type Form, TEXT_FIELDS, isAlike } from "./interval-form";

/** Theirs, less what was taken out here, and with what was put in. */
function mergedList<Item>(was: Item[], mine: Item[], theirs: Item[], nameOf: (item: Item) => string): Item[] {
  if (isAlike(was, theirs)) return mine;
  const has = (list: Item[], item: Item): boolean => list.some((each) => isAlike(each, item));
  const added = mine.filter((item) => !has(was, item));
  const touched = [...added, ...was.filter((item) => !has(mine, item))].map(nameOf);
  return [...theirs.filter((item) => !touched.includes(nameOf(item))), ...added];
}

/** Both began as `was`. Tags and attributes are taken one by one, and where both changed one thing, `mine` holds. */
export function merged(was: Form, mine: Form, theirs: Form, storedTags: string[] = []): Form {
  const form = { ...theirs };
  for (const field of TEXT_FIELDS) if (mine[field] !== was[field]) form[field] = mine[field];
  const tagsOf = ({ tags }: Form): string[] => tagsIn(tags, storedTags);
  if (mine.tags !== was.tags && theirs.tags !== was.tags)
    form.tags = mergedList(tagsOf(was), tagsOf(mine), tagsOf(theirs), String).join(", ");
  const keyOf = ({ key }: Attribute): string => key.trim();
  return { ...form, attributes: mergedList(was.attributes, mine.attributes, theirs.attributes, keyOf) };
}
