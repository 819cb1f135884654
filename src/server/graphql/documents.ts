/** Takes a query's text to a document that is within the limits and valid, and remembers the work. */
import { type DocumentNode, type GraphQLSchema, validate } from "graphql";
import { LRUCache } from "lru-cache";
import { checkQueryShape, parseWithinLimits } from "./request-limits";

/**
 * The query with a number in place of each string. Every scalar that takes one string takes any, so all that
 * validation can tell of strings is which of them are equal.
 */
function outlineOf(query: string): string {
  // After a comment, an escape or a block string, a quote need not be the edge of a string.
  if (/[#\\]|"""/.test(query)) return `#${query}`;
  const numbers = new Map<string, number>();
  return query.replace(/"[^"]*"/g, (text) => {
    if (!numbers.has(text)) numbers.set(text, numbers.size);
    return `"${numbers.get(text)}"`;
  });
}

function byText<Value extends object | boolean>(max: number, characters: number): LRUCache<string, Value> {
  return new LRUCache({ max, maxSize: characters, sizeCalculation: (_value, text) => text.length + 1 });
}

export class Documents {
  private readonly known = byText<DocumentNode | false>(500, 300_000);
  /** Queries with their times written in differ only in their strings, and validating is most of what each costs. */
  private readonly validOutlines = byText<true>(1000, 1_000_000);

  constructor(private readonly schema: GraphQLSchema) {}

  /** Throws for a query over a limit. A malformed or invalid one gives nothing, and its transport says why. */
  find(query: string): DocumentNode | undefined {
    let document = this.known.get(query);
    if (document === undefined) this.known.set(query, (document = this.read(query)));
    return document || undefined;
  }

  private read(query: string): DocumentNode | false {
    const document = parseWithinLimits(query);
    if (!document) return false;
    const outline = outlineOf(query);
    if (this.validOutlines.get(outline)) return document;
    checkQueryShape(document);
    if (validate(this.schema, document).length > 0) return false;
    this.validOutlines.set(outline, true);
    return document;
  }
}
