/** The fast path: a query that comes again and again is compiled by graphql-jit. */
import {
  type ASTNode,
  type DocumentNode,
  type ExecutionResult,
  type GraphQLSchema,
  Kind,
  type OperationDefinitionNode,
  OperationTypeNode,
  visit,
} from "graphql";
import { isDatabaseFailure } from "../../database/errors";
import { type Run, compile } from "./compile-query";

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
function holdsEmptyList(value: unknown): boolean {
  if (typeof value !== "object" || value === null) return false;
  if (Array.isArray(value)) return value.length === 0 || value.some(holdsEmptyList);
  for (const key in value) if (holdsEmptyList((value as Record<string, unknown>)[key])) return true;
  return false;
}

/** The variables that stand inside a list or an object, as in `round: { mode: $mode }`. */
function innerVariablesOf(document: DocumentNode): string[] {
  const names: string[] = [];
  visit(document, {
    Variable: ({ name }, _key, parent) => {
      if (Array.isArray(parent) || (parent as ASTNode).kind === Kind.OBJECT_FIELD) names.push(name.value);
    },
  });
  return names;
}

/**
 * graphql-jit words and orders errors in its own way, so a query that has any runs again on graphql-js. A database that
 * is down or slow is not asked twice, though.
 */
export function canStand({ errors }: ExecutionResult): boolean {
  return !errors || errors.some(({ originalError }) => isDatabaseFailure(originalError));
}

interface Entry {
  runs: number;
  query?: Run;
  innerVariables?: string[];
}

export class CompiledQueries {
  // Weak, so that an entry goes when the bounded store of documents drops its document.
  private readonly entries = new WeakMap<OperationDefinitionNode, Entry>();

  constructor(private readonly schema: GraphQLSchema) {}

  /** Nothing where graphql-jit would take these variables differently. */
  find(
    document: DocumentNode,
    operation: OperationDefinitionNode,
    variables: Record<string, unknown>,
  ): Run | undefined {
    let entry = this.entries.get(operation);
    if (!entry) this.entries.set(operation, (entry = { runs: 0 }));
    if (++entry.runs === RUNS_BEFORE_COMPILING && canCompile(document, operation)) {
      const query = compile(this.schema, document, operation);
      if (query) Object.assign(entry, { query, innerVariables: innerVariablesOf(document) });
    }
    // For an inner variable that is null or missing, it puts a null, even where a value is required or has a default.
    const hasAll = entry.innerVariables?.every((name) => variables[name] != null);
    return hasAll && !holdsEmptyList(variables) ? entry.query : undefined;
  }
}
