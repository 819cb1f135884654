import { setImmediate as yieldToOthers } from "node:timers/promises";
import {
  type ExecutionResult,
  type GraphQLSchema,
  OperationTypeNode,
  createSourceEventStream,
  getOperationAST,
} from "graphql";
import { Budget, EVENT_BUDGET, REQUEST_BUDGET } from "../../api/budget";
import { isCalculation } from "../../api/calculation";
import { RequestContext } from "../../api/context";
import type { Clock } from "../../time/clock";
import { badInput } from "../../base/errors";
import { overLimit } from "../../base/limits";
import type { Caller } from "../access/caller";
import type { RateLimit } from "../access/rate-limit";
import { Documents } from "./documents";
import type { ErrorReporter } from "./errors";
import type { Envelope, LongBody } from "./long-body";
import type { Calculated, Job, LongWork } from "./long-work";
import { type Outcome, type Runnable, Runner } from "./runner";

export interface Sender {
  readonly caller: Caller;
  readonly requestId: string;
  /** The work done so far for its request. The operations of a batch share one. */
  readonly tally: { spent: number };
}

/** A validated operation, and who sent it. */
export type Operation = Runnable & Sender;

/** A calculation is long work if it needs more units than this. */
const SHORT_WORK = 20_000;

/** Runs operations for HTTP and WebSocket alike. */
export class Executor {
  readonly documents: Documents;
  private readonly runner: Runner;

  constructor(
    readonly schema: GraphQLSchema,
    private readonly clock: Clock,
    private readonly reporter: ErrorReporter,
    private readonly rateLimit: RateLimit,
    private readonly longWork: LongWork,
  ) {
    this.documents = new Documents(schema);
    this.runner = new Runner(schema);
  }

  async execute(operation: Operation): Promise<ExecutionResult> {
    const { document, definition, caller, tally } = operation;
    try {
      if (definition.operation === OperationTypeNode.MUTATION) caller.store.database.scope.checkWrites();
      if (definition.operation === OperationTypeNode.SUBSCRIPTION) {
        throw badInput("A subscription needs a WebSocket. Connect to this address with graphql-ws.");
      }
    } catch (error) {
      return this.refused(error, operation);
    }
    const allowance = REQUEST_BUDGET - tally.spent;
    const calculated =
      allowance > SHORT_WORK && isCalculation(this.schema, document, definition)
        ? await this.calculate(operation, allowance)
        : undefined;
    return (
      calculated ??
      this.finish(operation, await this.runner.run(operation, this.clock, () => new Budget(allowance)))
    );
  }

  /** A calculation changes nothing, so one that proves long can start again on the other thread. */
  private async calculate(operation: Operation, allowance: number): Promise<ExecutionResult | undefined> {
    const outcome = await this.runner.run(operation, this.clock, () => new Budget(SHORT_WORK, SHORT_WORK));
    if (!outcome.budget.refusal) return this.finish(operation, outcome);
    const { document, definition, variables } = operation;
    const expected = { query: document.loc!.source.body, operationName: definition.name?.value };
    const body = JSON.stringify({ ...expected, variables });
    return (await this.handOver(operation, { expected, body, allowance }))?.result;
  }

  /** A long body that holds a calculation goes straight to the other thread. Any other gives nothing. */
  async calculateUnparsed(body: LongBody, sender: Sender): Promise<Calculated | undefined> {
    const expected = body.guessEnvelope();
    if (!expected || !this.asksForCalculation(expected)) return undefined;
    return this.handOver(sender, { expected, body: body.bytes, allowance: REQUEST_BUDGET });
  }

  private asksForCalculation({ query, operationName }: Envelope): boolean {
    try {
      const document = this.documents.find(query);
      const definition = document && getOperationAST(document, operationName);
      return !!definition && isCalculation(this.schema, document, definition);
    } catch {
      // It is over a limit. If it is the request's real query, it is refused once the body is parsed.
      return false;
    }
  }

  private async handOver(sender: Sender, job: Omit<Job, "now">): Promise<Calculated | undefined> {
    const calculated = await this.longWork.run({ ...job, now: this.clock.now().epochNanos });
    this.charge(sender, calculated?.spent ?? 0);
    return calculated;
  }

  private charge({ caller, tally }: Sender, spent: number): void {
    tally.spent += spent;
    this.rateLimit.charge(caller.id, spent);
  }

  /** Each event has its own `now` and its own budget. */
  async subscribe(
    operation: Operation,
    onEnd: () => void,
  ): Promise<ExecutionResult | AsyncIterableIterator<ExecutionResult>> {
    const source = await createSourceEventStream(
      this.runner.argumentsFor(
        operation,
        new RequestContext(this.clock, new Budget(EVENT_BUDGET), operation.caller),
      ),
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
        if (event.done) return finish();
        const outcome = await this.runner.run(
          operation,
          this.clock,
          () => new Budget(EVENT_BUDGET),
          event.value,
        );
        return { done: false, value: this.resultOf(operation, outcome) };
      },
      return: finish,
      [Symbol.asyncIterator]: () => results,
    };
    return results;
  }

  private finish(operation: Operation, outcome: Outcome): ExecutionResult {
    this.longWork.shortRequests++;
    this.charge(operation, outcome.budget.spent);
    return this.resultOf(operation, outcome);
  }

  private resultOf(operation: Operation, { result, budget: { refusal } }: Outcome): ExecutionResult {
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

  private presented(result: ExecutionResult, { requestId }: Operation): ExecutionResult {
    if (!result.errors) return result;
    return { ...result, errors: result.errors.map((error) => this.reporter.present(error, requestId)) };
  }
}
