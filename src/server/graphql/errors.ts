import { GraphQLError, type GraphQLFormattedError } from "graphql";
import type { Logger } from "pino";
import { TimediffError } from "../../base/errors";
import type { Metrics } from "../metrics";

/** The one place where a failure becomes something that a client may see. */
export class ErrorReporter {
  constructor(
    private readonly log: Logger,
    private readonly metrics: Metrics,
  ) {}

  /** A refusal passes as it is. Anything else is logged, and shows only the request's id. */
  present(error: unknown, requestId: string): GraphQLError {
    const located = error instanceof GraphQLError ? error : undefined;
    const cause = located?.originalError ?? error;
    if (cause instanceof TimediffError)
      return located ?? new GraphQLError(cause.message, { extensions: cause.extensions });
    // GraphQL's own complaints about a request have no path, since nothing ran.
    if (located && !located.path) return located;
    // A null variable for an argument that has a default is noticed only at its field.
    if (cause instanceof GraphQLError && cause.nodes) {
      return new GraphQLError(cause.message, {
        nodes: cause.nodes,
        path: located?.path,
        extensions: { code: "BAD_USER_INPUT" },
      });
    }
    this.log.error({ requestId, err: cause }, "Unexpected error");
    return new GraphQLError(
      `Something went wrong in the service. Its log has the details, under the id ${requestId}.`,
      {
        nodes: located?.nodes,
        path: located?.path,
        extensions: { code: "INTERNAL_SERVER_ERROR" },
      },
    );
  }

  /** As they are sent. Each is counted. */
  format(errors: readonly GraphQLError[], fallbackCode: string): GraphQLFormattedError[] {
    return errors.map((error) => {
      const extensions = { code: fallbackCode, ...error.extensions };
      this.count(extensions.code);
      return { ...error.toJSON(), extensions };
    });
  }

  count(code: unknown): void {
    this.metrics.errors.inc({ code: String(code) });
  }
}
