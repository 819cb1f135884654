import { createHash, timingSafeEqual } from "node:crypto";

export interface Caller {
  /** What the rate limit counts by. It is never the key itself. */
  readonly id: string;
  readonly canWrite: boolean;
}

/** Digests are all one length, so comparing them shows nothing of a key's length either. */
function digest(key: string): Buffer {
  return createHash("sha256").update(key).digest();
}

export class Keys {
  private readonly known: { digest: Buffer; caller: Caller }[];

  constructor(readKeys: string[], writeKeys: string[]) {
    this.known = [...readKeys, ...writeKeys].map((key, index) => ({
      digest: digest(key),
      caller: { id: `key ${index + 1}`, canWrite: index >= readKeys.length },
    }));
  }

  callerFor(authorization: string | undefined): Caller | undefined {
    const offered = digest(/^bearer +(\S+)$/i.exec(authorization ?? "")?.[1] ?? "");
    // Every key is compared, whichever matches. A key in both lists may write, since those come last.
    return this.known.filter((entry) => timingSafeEqual(entry.digest, offered)).at(-1)?.caller;
  }
}

export function passwordAsBearer(authorization: string | undefined): string | undefined {
  const encoded = /^basic +(\S+)$/i.exec(authorization ?? "")?.[1];
  return encoded === undefined
    ? authorization
    : `Bearer ${Buffer.from(encoded, "base64")
        .toString()
        .replace(/^[^:]*:?/, "")}`;
}
