/** Runs one operation within a budget, on whichever thread it is called. */
import {
  type DocumentNode,
  type ExecutionArgs,
  type ExecutionResult,
  type GraphQLSchema,
  type OperationDefinitionNode,
  execute,
  visit,
} from "graphql";
import type { Budget } from "../../api/budget";
import { RequestContext, type Viewer } from "../../api/context";
import type { Clock } from "../../time/clock";
import { CompiledQueries, canStand } from "./compiled";

/** A validated operation. */
export interface Runnable {
  readonly document: DocumentNode;
  readonly definition: OperationDefinitionNode;
  readonly variables: Record<string, unknown> | undefined;
  /** A calculation needs none. */
  readonly caller?: Viewer;
}

export interface Outcome {
  readonly result: ExecutionResult;
  readonly budget: Budget;
}

const LONG_QUERY = 4000;
const unlocated = new WeakSet<DocumentNode>();

/** graphql scans the whole text for each error's line, and one batch can have 10,000 errors. Paths remain. */
function dropLocationsIfLong(document: DocumentNode): void {
  if ((document.loc?.end ?? 0) <= LONG_QUERY || unlocated.has(document)) return;
  unlocated.add(document);
  visit(document, { Field: (field) => void Object.assign(field, { loc: undefined }) });
}

function outcomeOf(result: ExecutionResult, budget: Budget): Outcome {
  if (!budget.warnings) return { result, budget };
  return { result: { ...result, extensions: { warnings: [...budget.warnings.values()] } }, budget };
}

export class Runner {
  private readonly compiled: CompiledQueries;

  constructor(private readonly schema: GraphQLSchema) {
    this.compiled = new CompiledQueries(schema);
  }

  async run(
    operation: Runnable,
    clock: Pick<Clock, "now">,
    newBudget: () => Budget,
    rootValue?: unknown,
  ): Promise<Outcome> {
    const variables = operation.variables ?? {};
    const compiled = this.compiled.find(operation.document, operation.definition, variables);
    if (compiled) {
      const budget = newBudget();
      const result = await compiled(new RequestContext(clock, budget, operation.caller), variables);
      if (budget.refusal || canStand(result)) return outcomeOf(result, budget);
    }
    dropLocationsIfLong(operation.document);
    const budget = newBudget();
    const result = await execute({
      ...this.argumentsFor(operation, new RequestContext(clock, budget, operation.caller)),
      rootValue,
    });
    return outcomeOf(result, budget);
  }

  argumentsFor({ document, definition, variables }: Runnable, contextValue: RequestContext): ExecutionArgs {
    return {
      schema: this.schema,
      document,
      contextValue,
      variableValues: variables,
      operationName: definition.name?.value,
    };
  }
}
