/** Limits on a request's shape. They come before validation, whose own cost can grow with the square of a query. */
import {
  type DocumentNode,
  type FragmentDefinitionNode,
  GraphQLError,
  Kind,
  type SelectionSetNode,
  parse,
} from "graphql";
import { checkListLength, overLimit } from "../../base/limits";

export const MAX_BODY_BYTES = 4 * 1024 * 1024;
const MAX_QUERY_LENGTH = 250_000;
const MAX_TOKENS = 20_000;
const MAX_DEPTH = 16;
const MAX_VALUE_DEPTH = 100;
const MAX_ALIASES = 200;
const MAX_FIELDS = 2000;
const MAX_DEFINITIONS = 100;
const MAX_REPEATS = 50;
const MAX_BATCH = 50;
const MAX_VALUES = 300_000;
const MAX_INTROSPECTED = 150_000;

/** About how long each introspection list is. Its resolvers are graphql's own, so the budget cannot see them. */
const INTROSPECTION_LISTS = new Map(
  Object.entries({ types: 60, fields: 8, args: 3, inputFields: 2, enumValues: 2, directives: 6 }),
);

function check(count: number, most: number, what: string): void {
  if (count > most)
    throw overLimit(`The query has more than ${most.toLocaleString("en")} ${what}. Split it into several.`);
}

interface Place {
  readonly path: string;
  readonly depth: number;
  readonly fragments: readonly string[];
  /** How many times a field here is answered, within introspection. */
  readonly copies: number;
}

/** Walks a document with its fragments spread out, and stops at the first limit. */
class ShapeCheck {
  private readonly fragments = new Map<string, FragmentDefinitionNode>();
  private readonly walked = new Set<SelectionSetNode>();
  private readonly repeats = new Map<string, number>();
  private fields = 0;
  private aliases = 0;
  private introspected = 0;

  run({ definitions }: DocumentNode): void {
    check(definitions.length, MAX_DEFINITIONS, "operations and fragments");
    const fragments = definitions.filter((definition) => definition.kind === Kind.FRAGMENT_DEFINITION);
    for (const fragment of fragments) this.fragments.set(fragment.name.value, fragment);
    const operations = definitions.filter((definition) => definition.kind === Kind.OPERATION_DEFINITION);
    // A fragment that nothing uses is still validated.
    for (const [index, { selectionSet }] of [...operations, ...fragments].entries()) {
      if (!this.walked.has(selectionSet))
        this.walk(selectionSet, { path: `${index}`, depth: 1, fragments: [], copies: 1 });
    }
  }

  private walk(selectionSet: SelectionSetNode, place: Place): void {
    this.walked.add(selectionSet);
    check(place.depth, MAX_DEPTH, "levels of fields");
    check(place.fragments.length, MAX_DEPTH, "levels of fragments");
    for (const selection of selectionSet.selections) {
      check(++this.fields, MAX_FIELDS, "fields");
      if (selection.kind !== Kind.FIELD) {
        const name = selection.kind === Kind.FRAGMENT_SPREAD ? selection.name.value : "";
        const inner = selection.kind === Kind.FRAGMENT_SPREAD ? this.fragments.get(name) : selection;
        // An unknown or circular fragment is validation's to report.
        if (!inner || (name !== "" && place.fragments.includes(name))) continue;
        this.walk(inner.selectionSet, { ...place, fragments: [...place.fragments, name] });
        continue;
      }
      if (selection.alias) check(++this.aliases, MAX_ALIASES, "aliases");
      const key = (selection.alias ?? selection.name).value;
      check(key.length, 200, "characters in a name");
      const path = `${place.path}.${key}`;
      // Validation compares each repeat with every other, arguments included.
      const repeats = (this.repeats.get(path) ?? 0) + (selection.arguments?.length ? 5 : 1);
      this.repeats.set(path, repeats);
      if (repeats > MAX_REPEATS)
        throw overLimit(`The query selects ${key} too many times in one place. Select it once.`);
      check((this.introspected += place.copies), MAX_INTROSPECTED, "introspection results");
      const copies = place.copies * (INTROSPECTION_LISTS.get(selection.name.value) ?? 1);
      if (selection.selectionSet)
        this.walk(selection.selectionSet, { ...place, path, copies, depth: place.depth + 1 });
    }
  }
}

export function checkQueryShape(document: DocumentNode): void {
  new ShapeCheck().run(document);
}

/** Nothing for a syntax error. */
export function parseWithinLimits(query: string): DocumentNode | undefined {
  try {
    return parse(query, { maxTokens: MAX_TOKENS });
  } catch (error) {
    if (error instanceof RangeError) throw overLimit("The query is nested too deeply.");
    if (error instanceof GraphQLError && error.message.includes(`${MAX_TOKENS} tokens`))
      throw overLimit("The query has more than 20,000 tokens. Pass long lists as variables.");
    return undefined;
  }
}

/** A level at a time, since a filter can hold itself, and graphql-js would overflow the stack on a deep one. */
function checkVariables(variables: unknown[]): void {
  let [seen, level, next] = [0, variables, [] as unknown[]];
  const meet = (value: unknown): void => {
    if (++seen > MAX_VALUES)
      throw overLimit("The variables hold more than 300,000 values. Send them in several requests.");
    if (typeof value === "object") next.push(value);
  };
  for (let depth = 0; level.length > 0; depth++, [level, next] = [next, []]) {
    if (depth > MAX_VALUE_DEPTH) throw overLimit("The variables are nested too deeply.");
    for (const value of level) {
      if (typeof value !== "object" || value === null) continue;
      const isList = Array.isArray(value);
      if (isList) checkListLength(value.length, "items in one list", "Send them in several requests.");
      // Object.values would make a list for each of 10,000 pairs.
      if (isList) for (const inner of value as unknown[]) meet(inner);
      else for (const key in value) meet((value as Record<string, unknown>)[key]);
    }
  }
}

/** Anything malformed passes, to be refused by the transport that knows how. The operations of a batch count together. */
export function checkRequestShape(request: unknown, checkQuery: (query: string) => unknown): void {
  const operations = (Array.isArray(request) ? request : [request]) as (
    { query?: unknown; variables?: unknown } | null | undefined
  )[];
  if (operations.length > MAX_BATCH)
    throw overLimit(`A batch may have ${MAX_BATCH} operations. Send several.`);
  let characters = 0;
  for (const operation of operations) {
    if (typeof operation?.query !== "string") continue;
    check((characters += operation.query.length), MAX_QUERY_LENGTH, "characters");
    checkQuery(operation.query);
  }
  checkVariables(operations.map((operation) => operation?.variables));
}
