import { setImmediate as yieldToOthers } from "node:timers/promises";
import {
  type DocumentNode,
  type ExecutionResult,
  type GraphQLSchema,
  type OperationDefinitionNode,
} from "graphql";
import { OperationTypeNode, createSourceEventStream, execute, visit } from "graphql";
import { EVENT_BUDGET, REQUEST_BUDGET } from "../../api/budget";
import { RequestContext } from "../../api/context";
import type { Clock } from "../../time/clock";
import { badInput } from "../../time/errors";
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
    const { document, definition, variables, caller, requestId } = operation;
    try {
      if (definition.operation === OperationTypeNode.MUTATION) checkCanWrite(caller);
      if (definition.operation === OperationTypeNode.SUBSCRIPTION) {
        throw badInput("A subscription needs a WebSocket. Connect to this address with graphql-ws.");
      }
    } catch (error) {
      return { data: null, errors: [this.reporter.present(error, requestId)] };
    }
    const compiled = this.compiled.find(document, definition);
    if (compiled) {
      const context = new RequestContext(this.clock, REQUEST_BUDGET);
      const result = await compiled.query(undefined, context, variables ?? {});
      if (context.budget.refusal)
        return { data: null, errors: [this.reporter.present(context.budget.refusal, requestId)] };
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
        const event = await events.next();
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
    // One refusal serves better than thousands. A mutation keeps its result, which shows what was written.
    const isRefused = refusal && operation.definition.operation !== OperationTypeNode.MUTATION;
    if (isRefused) return { data: null, errors: [this.reporter.present(refusal, operation.requestId)] };
    return this.presented(result, operation);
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
