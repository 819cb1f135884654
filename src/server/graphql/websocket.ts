/** graphql-ws at /graphql, behind the same gate and limits as HTTP. */
import type { IncomingMessage, Server } from "node:http";
import type { Duplex } from "node:stream";
import {
  type ExecutionArgs,
  type ExecutionResult,
  GraphQLError,
  getOperationAST,
  parse,
  validate,
} from "graphql";
import { CloseCode, type SubscribePayload, handleProtocols, makeServer } from "graphql-ws";
import { type WebSocket, WebSocketServer } from "ws";
import type { Clock } from "../../time/clock";
import { TimediffError } from "../../base/errors";
import { overLimit } from "../../base/limits";
import type { Caller } from "../access/caller";
import type { Gate } from "../access/gate";
import { tokenExpired } from "../access/tokens";
import { requestIdOf } from "../logging";
import type { Metrics } from "../metrics";
import type { ErrorReporter } from "./errors";
import type { Executor, Operation } from "./executor";
import { MAX_BODY_BYTES, checkRequestShape } from "./request-limits";

const MAX_OPERATIONS = 100;
const MAX_UNREAD_BYTES = 32 * 1024 * 1024;
const PING_EVERY_MS = 15_000;
const CLOSE_PATIENCE_MS = 1000;
const MAX_REASON_BYTES = 123;
/** Timers do not follow a clock that is set forward. */
const LONGEST_WAIT_MS = 60_000;

interface Connection {
  readonly socket: WebSocket;
  readonly request: IncomingMessage;
  readonly requestId: string;
  caller?: Caller;
}

/** A browser cannot set headers on a WebSocket, so the key or token may come in the first message. */
function authorizationIn(params: Record<string, unknown> = {}): string | undefined {
  const entries = [...Object.entries(params), ...Object.entries(params.headers ?? {})];
  const value: unknown = entries.find(([name]) => name.toLowerCase() === "authorization")?.[1];
  return typeof value === "string" ? value : undefined;
}

/** A client that does not answer is cut off, or it could go on sending. */
function close(socket: WebSocket, code: number, reason: string): void {
  const { read } = new TextEncoder().encodeInto(reason, new Uint8Array(MAX_REASON_BYTES));
  socket.close(code, reason.slice(0, read));
  setTimeout(() => socket.terminate(), CLOSE_PATIENCE_MS).unref();
}

export class GraphqlSockets {
  private readonly sockets = new WebSocketServer({
    noServer: true,
    maxPayload: MAX_BODY_BYTES,
    handleProtocols,
  });
  private readonly running = new Set<Promise<unknown>>();

  private readonly protocol = makeServer<Record<string, unknown>, Connection>({
    onConnect: ({ extra, connectionParams }) => this.admit(extra, connectionParams),
    onSubscribe: ({ extra, subscriptions }, _id, payload) =>
      this.prepare(extra, Object.keys(subscriptions).length, payload),
    execute: ({ contextValue }) => this.execute(contextValue as Operation),
    subscribe: ({ contextValue }) => this.subscribe(contextValue as Operation),
    onNext: (_context, _id, _payload, _args, { data, errors, extensions }) => ({
      data,
      errors: errors && this.reporter.format(errors, "BAD_USER_INPUT"),
      extensions,
    }),
    onError: (_context, _id, _payload, errors) => this.reporter.format(errors, "GRAPHQL_VALIDATION_FAILED"),
  });

  constructor(
    server: Server,
    private readonly gate: Gate,
    private readonly executor: Executor,
    private readonly reporter: ErrorReporter,
    private readonly metrics: Metrics,
    private readonly clock: Clock,
  ) {
    server.on("upgrade", (request, socket, head) => this.upgrade(request, socket, head));
  }

  /** Lets queries and mutations answer, then tells each client to go elsewhere. */
  async close(): Promise<void> {
    this.sockets.close();
    await Promise.allSettled(this.running);
    await new Promise(setImmediate);
    for (const socket of this.sockets.clients) close(socket, 1001, "The service is stopping");
  }

  private upgrade(request: IncomingMessage, stream: Duplex, head: Buffer): void {
    const refuse = (status: string, body = ""): void => {
      stream.on("error", () => undefined);
      const headers = `Connection: close\r\nContent-Type: application/json\r\nContent-Length: ${Buffer.byteLength(body)}`;
      stream.end(`HTTP/1.1 ${status}\r\n${headers}\r\n\r\n${body}`, () => stream.destroy());
    };
    if (request.url?.split("?")[0] !== "/graphql") return refuse("404 Not Found");
    const requestId = requestIdOf(request);
    try {
      this.gate.checkHost(request);
      this.gate.checkOrigin(request);
    } catch (error) {
      return refuse(
        "403 Forbidden",
        JSON.stringify({ errors: this.reporter.format([this.reporter.present(error, requestId)], "") }),
      );
    }
    this.sockets.handleUpgrade(request, stream, head, (socket) => this.open({ socket, request, requestId }));
  }

  private open(connection: Connection): void {
    const { socket, requestId } = connection;
    const closed = this.protocol.opened(
      {
        protocol: socket.protocol,
        // Waiting for each send keeps a slow reader's backlog in its mailbox, which is bounded.
        send: (data) =>
          new Promise((resolve) => {
            if (socket.bufferedAmount > MAX_UNREAD_BYTES) socket.terminate();
            socket.send(data, () => resolve());
          }),
        close: (code, reason) => socket.close(code, reason),
        onMessage: (handle) =>
          socket.on("message", (data: Buffer) => {
            // A socket that we are closing still brings messages.
            if (socket.readyState !== socket.OPEN) return;
            handle(data.toString()).catch((error: unknown) => {
              // graphql-ws throws for a message that only a server may send.
              this.reporter.present(error, requestId);
              socket.close(CloseCode.InternalServerError, "The message could not be handled");
            });
          }),
      },
      connection,
    );
    let isAlive = true;
    const pinging = setInterval(() => {
      if (!isAlive) return socket.terminate();
      isAlive = false;
      socket.ping();
    }, PING_EVERY_MS);
    socket.on("pong", () => (isAlive = true));
    // ws closes the socket itself after a bad or oversized frame.
    socket.on("error", () => undefined);
    socket.once("close", (code, reason) => {
      clearInterval(pinging);
      void closed(code, reason.toString());
    });
  }

  private async admit(connection: Connection, params: Record<string, unknown> | undefined): Promise<boolean> {
    try {
      connection.caller = await this.gate.admit(connection.request, authorizationIn(params));
      this.closeOnExpiry(connection);
      return true;
    } catch (error) {
      if (!(error instanceof TimediffError)) throw error;
      this.turnAway(connection, error);
      return false;
    }
  }

  private turnAway({ socket }: Connection, { code, message }: TimediffError): void {
    this.reporter.count(code);
    close(socket, CloseCode.Forbidden, `${code}: ${message}`);
  }

  private closeOnExpiry(connection: Connection): void {
    const { socket, caller } = connection;
    if (caller?.expiresAt === undefined || socket.readyState !== socket.OPEN) return;
    const left = caller.expiresAt - this.clock.now().epochMillis;
    if (left <= 0) return this.turnAway(connection, tokenExpired());
    const stop = this.clock.every(Math.min(left, LONGEST_WAIT_MS), () => {
      stop();
      socket.off("close", stop);
      this.closeOnExpiry(connection);
    });
    socket.once("close", stop);
  }

  private prepare(
    { caller, requestId }: Connection,
    operations: number,
    payload: SubscribePayload,
  ): ExecutionArgs | readonly GraphQLError[] {
    try {
      this.gate.rateLimit.count(caller!.id);
      if (operations > MAX_OPERATIONS)
        throw overLimit(`A connection may have ${MAX_OPERATIONS} subscriptions at once. End one first.`);
      const { schema, documents } = this.executor;
      checkRequestShape(payload, (query) => documents.find(query));
      const document = documents.find(payload.query);
      if (!document) return validate(schema, parse(payload.query));
      const definition = getOperationAST(document, payload.operationName);
      if (!definition) return [new GraphQLError("Name one of the query's operations in operationName.")];
      const operation: Operation = {
        document,
        definition,
        variables: payload.variables ?? undefined,
        caller: caller!,
        requestId,
        tally: { spent: 0 },
      };
      return { schema, document, operationName: payload.operationName, contextValue: operation };
    } catch (error) {
      return [this.reporter.present(error, requestId)];
    }
  }

  private execute(operation: Operation): Promise<ExecutionResult> {
    const result = this.executor.execute(operation).finally(() => this.running.delete(result));
    this.running.add(result);
    return result;
  }

  private async subscribe(
    operation: Operation,
  ): Promise<ExecutionResult | AsyncIterableIterator<ExecutionResult>> {
    const results = await this.executor.subscribe(operation, () => this.metrics.subscriptions.dec());
    if (Symbol.asyncIterator in results) this.metrics.subscriptions.inc();
    return results;
  }
}
