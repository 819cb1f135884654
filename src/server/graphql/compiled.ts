/** The fast path: queries that only ask for diffs, and come again and again, are compiled by graphql-jit. */
import {
  type DocumentNode,
  type GraphQLSchema,
  Kind,
  type OperationDefinitionNode,
  OperationTypeNode,
  visit,
} from "graphql";
import { type CompiledQuery, compileQuery, isCompiledQuery } from "graphql-jit";

/** These touch no database, so running one a second time is harmless. */
const PURE_FIELDS = new Set(["diff", "diffIn", "diffs", "__typename"]);
/** A query that carries its times as literals comes only once, and would never repay compiling. */
const RUNS_BEFORE_COMPILING = 3;
const MAX_COMPILED_LENGTH = 4000;

function isWorthCompiling(document: DocumentNode, operation: OperationDefinitionNode): boolean {
  if (
    operation.operation !== OperationTypeNode.QUERY ||
    (document.loc?.end ?? Infinity) > MAX_COMPILED_LENGTH
  )
    return false;
  let isPlain = operation.selectionSet.selections.every(
    (field) => field.kind === Kind.FIELD && PURE_FIELDS.has(field.name.value),
  );
  // graphql-jit has rules of its own for directives, and builds plain objects, on which __proto__ is special.
  visit(document, {
    Directive: () => void (isPlain = false),
    Name: ({ value }) => void (isPlain &&= !(value in Object.prototype)),
  });
  return isPlain;
}

export class CompiledQueries {
  // Weak, so that an entry goes when the bounded store of documents drops its document.
  private readonly entries = new WeakMap<OperationDefinitionNode, { runs: number; query?: CompiledQuery }>();

  constructor(private readonly schema: GraphQLSchema) {}

  find(document: DocumentNode, operation: OperationDefinitionNode): CompiledQuery | undefined {
    let entry = this.entries.get(operation);
    if (!entry) this.entries.set(operation, (entry = { runs: 0 }));
    if (++entry.runs === RUNS_BEFORE_COMPILING && isWorthCompiling(document, operation)) {
      const query = compileQuery(this.schema, document, operation.name?.value);
      if (isCompiledQuery(query)) entry.query = query;
    }
    return entry.query;
  }
}
