import { createHash, timingSafeEqual } from "node:crypto";
import { Scope } from "../../database/scope";
import type { Caller, StoreFor } from "./caller";

/** Digests are all one length, so comparing them shows nothing of a key's length either. */
function digest(key: string): Buffer {
  return createHash("sha256").update(key).digest();
}

export class Keys {
  private readonly known: { digest: Buffer; caller: Caller }[];

  constructor(readKeys: string[], writeKeys: string[], storeFor: StoreFor) {
    this.known = [...readKeys, ...writeKeys].map((key, index) => {
      const id = `key ${index + 1}`;
      const store = storeFor(new Scope(id, [], index < readKeys.length ? null : []));
      return { digest: digest(key), caller: { id, subject: null, store } };
    });
  }

  callerFor(bearer: string): Caller | undefined {
    const offered = digest(bearer);
    // Every key is compared, whichever matches. A key in both lists may write, since those come last.
    return this.known.filter((entry) => timingSafeEqual(entry.digest, offered)).at(-1)?.caller;
  }
}
