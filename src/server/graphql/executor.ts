import { setImmediate as yieldToOthers } from "node:timers/promises";
import {
  type DocumentNode,
  type ExecutionResult,
  type GraphQLSchema,
  type OperationDefinitionNode,
  OperationTypeNode,
  createSourceEventStream,
  execute,
  visit,
} from "graphql";
import { EVENT_BUDGET, REQUEST_BUDGET } from "../../api/budget";
import { RequestContext } from "../../api/context";
import type { Clock } from "../../time/clock";
import { badInput } from "../../time/errors";
import { overLimit } from "../../time/limits";
import { checkCanWrite } from "../access/gate";
import type { Caller } from "../access/keys";
import { CompiledQueries } from "./compiled";
import type { ErrorReporter } from "./errors";

/** A validated operation, and who sent it. */
export interface Operation {
  readonly document: DocumentNode;
  readonly definition: OperationDefinitionNode;
  readonly variables: Record<string, unknown> | undefined;
  readonly caller: Caller;
  readonly requestId: string;
}

const LONG_QUERY = 4000;
const unlocated = new WeakSet<DocumentNode>();

/** graphql scans the whole text for each error's line, and one batch can have 10,000 errors. Paths remain. */
function dropLocationsIfLong(document: DocumentNode): void {
  if ((document.loc?.end ?? 0) <= LONG_QUERY || unlocated.has(document)) return;
  unlocated.add(document);
  visit(document, { Field: (field) => void Object.assign(field, { loc: undefined }) });
}

/** Runs operations for HTTP and WebSocket alike. */
export class Executor {
  private readonly compiled: CompiledQueries;

  constructor(
    readonly schema: GraphQLSchema,
    private readonly clock: Clock,
    private readonly reporter: ErrorReporter,
  ) {
    this.compiled = new CompiledQueries(schema);
  }

  async execute(operation: Operation): Promise<ExecutionResult> {
    const { document, definition, variables, caller } = operation;
    try {
      if (definition.operation === OperationTypeNode.MUTATION) checkCanWrite(caller);
      if (definition.operation === OperationTypeNode.SUBSCRIPTION) {
        throw badInput("A subscription needs a WebSocket. Connect to this address with graphql-ws.");
      }
    } catch (error) {
      return this.refused(error, operation);
    }
    const compiled = this.compiled.find(document, definition);
    if (compiled) {
      const context = new RequestContext(this.clock, REQUEST_BUDGET);
      const result = await compiled.query(undefined, context, variables ?? {});
      if (context.budget.refusal) return this.refused(context.budget.refusal, operation);
      // graphql-jit words and places errors in its own way, so a query that has any runs again the plain way.
      if (!result.errors) return result;
    }
    return this.run(operation, REQUEST_BUDGET);
  }

  /** Each event has its own `now` and its own budget. */
  async subscribe(
    operation: Operation,
    onEnd: () => void,
  ): Promise<ExecutionResult | AsyncIterableIterator<ExecutionResult>> {
    const source = await createSourceEventStream(
      this.argumentsFor(operation, new RequestContext(this.clock, EVENT_BUDGET)),
    );
    if (!(Symbol.asyncIterator in source)) return this.presented(source, operation);
    const events = source[Symbol.asyncIterator]();
    let hasEnded = false;
    const finish = async (): Promise<IteratorResult<ExecutionResult>> => {
      if (!hasEnded) onEnd();
      hasEnded = true;
      await events.return?.();
      return { done: true, value: undefined };
    };
    const results: AsyncIterableIterator<ExecutionResult> = {
      next: async () => {
        let event: IteratorResult<unknown>;
        try {
          event = await events.next();
        } catch (error) {
          return { done: false, value: this.refused(error, operation) };
        }
        // A burst of events must not keep other requests waiting.
        await yieldToOthers();
        if (!event.done) return { done: false, value: await this.run(operation, EVENT_BUDGET, event.value) };
        return finish();
      },
      return: finish,
      [Symbol.asyncIterator]: () => results,
    };
    return results;
  }

  private async run(operation: Operation, allowance: number, rootValue?: unknown): Promise<ExecutionResult> {
    dropLocationsIfLong(operation.document);
    const context = new RequestContext(this.clock, allowance);
    const result = await execute({ ...this.argumentsFor(operation, context), rootValue });
    const { refusal } = context.budget;
    if (!refusal) return this.presented(result, operation);
    if (operation.definition.operation !== OperationTypeNode.MUTATION)
      return this.refused(refusal, operation);
    // An error below a mutation's own field comes after its write.
    const written = result.errors?.find(
      ({ originalError, path = [] }) => originalError === refusal && path.length > 1,
    );
    if (!written) return this.presented(result, operation);
    return this.refused(
      overLimit(`${written.path![0]} was carried out, but its answer is too large. Select less.`),
      operation,
    );
  }

  /** One refusal serves better than the thousands of field errors that it caused. */
  private refused(refusal: unknown, { requestId }: Operation): ExecutionResult {
    return { data: null, errors: [this.reporter.present(refusal, requestId)] };
  }

  private argumentsFor(
    { document, definition, variables }: Operation,
    contextValue: RequestContext,
  ): Parameters<typeof execute>[0] {
    return {
      schema: this.schema,
      document,
      contextValue,
      variableValues: variables,
      operationName: definition.name?.value,
    };
  }

  private presented(result: ExecutionResult, { requestId }: Operation): ExecutionResult {
    if (!result.errors) return result;
    return { ...result, errors: result.errors.map((error) => this.reporter.present(error, requestId)) };
  }
}
