/** The fast path: a query that comes again and again is compiled by graphql-jit. */
import {
  type DocumentNode,
  type ExecutionResult,
  type GraphQLSchema,
  type OperationDefinitionNode,
  OperationTypeNode,
  visit,
} from "graphql";
import { type CompiledQuery, compileQuery, isCompiledQuery } from "graphql-jit";
import { isDatabaseFailure } from "../../database/errors";

/** A query that carries its times as literals comes only once, and would never repay compiling. */
const RUNS_BEFORE_COMPILING = 3;
const MAX_COMPILED_LENGTH = 4000;

/** Only a query, since a compiled run may have to be repeated. */
function canCompile(document: DocumentNode, { operation }: OperationDefinitionNode): boolean {
  let isPlain =
    operation === OperationTypeNode.QUERY && (document.loc?.end ?? Infinity) <= MAX_COMPILED_LENGTH;
  visit(document, {
    // graphql-jit has rules of its own for directives.
    Directive: () => void (isPlain = false),
    // It builds plain objects, on which __proto__ is special. Introspection is large, and seldom repeated.
    Name: ({ value }) =>
      void (isPlain &&= !(value in Object.prototype) && !/^__(?:schema|type)$/.test(value)),
    // It names a field by its path joined with "_", and would take `a_b` for `a { b }`.
    Field: ({ alias }) => void (isPlain &&= !alias?.value.includes("_")),
  });
  return isPlain;
}

/** graphql-jit takes `[]` for an input object with no fields, so a filter of `[]` would match everything. */
export function holdsEmptyList(value: unknown): boolean {
  if (typeof value !== "object" || value === null) return false;
  if (Array.isArray(value)) return value.length === 0 || value.some(holdsEmptyList);
  for (const key in value) if (holdsEmptyList((value as Record<string, unknown>)[key])) return true;
  return false;
}

/**
 * graphql-jit words and orders errors in its own way, so a query that has any runs again on graphql-js. A database that
 * is down or slow is not asked twice, though.
 */
export function canStand({ errors }: ExecutionResult): boolean {
  return !errors || errors.some(({ originalError }) => isDatabaseFailure(originalError));
}

export class CompiledQueries {
  // Weak, so that an entry goes when the bounded store of documents drops its document.
  private readonly entries = new WeakMap<OperationDefinitionNode, { runs: number; query?: CompiledQuery }>();

  constructor(private readonly schema: GraphQLSchema) {}

  find(document: DocumentNode, operation: OperationDefinitionNode): CompiledQuery | undefined {
    let entry = this.entries.get(operation);
    if (!entry) this.entries.set(operation, (entry = { runs: 0 }));
    if (++entry.runs === RUNS_BEFORE_COMPILING && canCompile(document, operation)) {
      const query = compileQuery(this.schema, document, operation.name?.value);
      if (isCompiledQuery(query)) entry.query = query;
    }
    return entry.query;
  }
}
