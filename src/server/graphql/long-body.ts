/** Parsing a long body holds up every other request. So it waits until it is known which thread needs it. */
import { errorCodes } from "fastify";

export const SHORT_BODY_BYTES = 200_000;
const END_BYTES = 8000;

/** What a request asks for, apart from its variables. */
export interface Envelope {
  readonly query: string;
  readonly operationName?: string | null;
}

function firstString(json: string, key: keyof Envelope): string | undefined {
  const literal = new RegExp(`"${key}"\\s*:\\s*("(?:[^"\\\\]|\\\\.)*")`).exec(json)?.[1];
  try {
    return literal && (JSON.parse(literal) as string);
  } catch {
    return undefined;
  }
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

  /** From the text around the variables. One that is named `query` can mislead it, so the thread that parses it checks. */
  guessEnvelope(): Envelope | undefined {
    const ends = [this.bytes.subarray(0, END_BYTES), this.bytes.subarray(-END_BYTES)].join("\n");
    const query = firstString(ends, "query");
    return query === undefined ? undefined : { query, operationName: firstString(ends, "operationName") };
  }
}
