/** Parsing a long body holds up every other request. So it waits until it is known which thread needs it. */
import { errorCodes } from "fastify";

export const SHORT_BODY_BYTES = 200_000;
const LONGEST_GUESS = 20_000;

/** What a request asks for, apart from its variables. */
export interface Envelope {
  readonly query: string;
  readonly operationName?: string | null;
}

export class LongBody {
  constructor(readonly bytes: Buffer) {}

  /** As Fastify parses a short one. */
  parse(): unknown {
    try {
      return JSON.parse(new TextDecoder().decode(this.bytes));
    } catch {
      throw new errorCodes.FST_ERR_CTP_INVALID_JSON_BODY();
    }
  }

  /** Found by a search of the text, so a variable named `query` can mislead it. The thread that parses it checks. */
  guessEnvelope(): Envelope | undefined {
    const query = this.firstString("query");
    return query === undefined ? undefined : { query, operationName: this.firstString("operationName") };
  }

  private firstString(key: string): string | undefined {
    const at = this.bytes.indexOf(`"${key}"`);
    if (at < 0) return undefined;
    const text = this.bytes.toString("utf8", at, at + LONGEST_GUESS);
    const literal = /^"\w+"\s*:\s*("(?:[^"\\]|\\.)*")/.exec(text)?.[1];
    try {
      return literal && (JSON.parse(literal) as string);
    } catch {
      return undefined;
    }
  }
}
