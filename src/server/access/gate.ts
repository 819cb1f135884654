import type { IncomingMessage } from "node:http";
import { isIP } from "node:net";
import type { Clock } from "../../time/clock";
import { TimediffError, quote } from "../../time/errors";
import { type Settings, hasKeys } from "../settings";
import { hostName, isLoopback } from "./addresses";
import { type Caller, Keys } from "./keys";
import { RateLimit } from "./rate-limit";

const NETWORK_RATE_LIMIT = 6000;

export function checkCanWrite(caller: Caller): void {
  if (!caller.canWrite)
    throw new TimediffError("FORBIDDEN", "This key may only read. Use one of WRITE_KEYS to write.");
}

/** Decides who may come in, for HTTP and WebSocket alike. */
export class Gate {
  readonly rateLimit: RateLimit;
  private readonly keys: Keys | undefined;

  constructor(
    private readonly settings: Settings,
    clock: Clock,
  ) {
    this.keys = hasKeys(settings) ? new Keys(settings.READ_KEYS, settings.WRITE_KEYS) : undefined;
    this.rateLimit = new RateLimit(
      settings.RATE_LIMIT ?? (isLoopback(settings.HOST) ? 0 : NETWORK_RATE_LIMIT),
      clock,
    );
  }

  /** With no keys, another site could point its own name at this address, and be same-origin with us. */
  checkHost({ headers: { host = "" } }: IncomingMessage): void {
    if (this.keys) return;
    const name = hostName(host);
    const { ALLOWED_HOSTS, ALLOW_KEYLESS_NETWORK } = this.settings;
    if (isLoopback(name) || ALLOWED_HOSTS.includes(name) || (ALLOW_KEYLESS_NETWORK && isIP(name) !== 0))
      return;
    throw new TimediffError(
      "FORBIDDEN",
      `With no keys set, the host ${quote(host)} is not served. Add it to ALLOWED_HOSTS.`,
    );
  }

  /** With no keys, being on the user's machine is the only credential, and any page in their browser has that. */
  checkOrigin({ headers }: IncomingMessage): void {
    if (this.keys) return;
    const { origin, host, "sec-fetch-site": site = "none" } = headers;
    const isAllowed =
      origin === undefined
        ? site === "none" || site === "same-origin"
        : origin === `http://${host}` ||
          origin === `https://${host}` ||
          this.settings.CORS_ORIGINS.includes(origin);
    if (isAllowed) return;
    const from = origin === undefined ? "another site" : quote(origin);
    throw new TimediffError(
      "FORBIDDEN",
      `With no keys set, a page from ${from} may not call this service. Add it to CORS_ORIGINS.`,
    );
  }

  /**
   * Whether an admitted GET cannot be from another site's image or script, which could time it. Such a page cannot
   * send a key. Over plain HTTP a browser sends no Sec-Fetch-Site, so there it must name this site as its referrer.
   */
  isFirstParty({ headers }: IncomingMessage): boolean {
    if (this.keys || headers.origin !== undefined || headers["sec-fetch-site"] !== undefined) return true;
    if (headers.referer !== undefined) return headers.referer.startsWith(`http://${headers.host}/`);
    return !headers["user-agent"]?.startsWith("Mozilla/");
  }

  /** Counts the request too. A wrong key counts against its address. */
  admit(request: IncomingMessage, authorization = request.headers.authorization): Caller {
    const caller = this.keys
      ? this.keys.callerFor(authorization)
      : { id: this.addressOf(request), canWrite: true };
    this.rateLimit.count(caller?.id ?? this.addressOf(request));
    if (caller) return caller;
    throw new TimediffError(
      "UNAUTHENTICATED",
      'A valid key is needed. Send it as "Authorization: Bearer <key>".',
    );
  }

  /** Each proxy appends the address that it saw, so only the last few can be believed. */
  private addressOf({ headers, socket }: IncomingMessage): string {
    const { TRUST_PROXY } = this.settings;
    const forwarded =
      TRUST_PROXY > 0 ? String(headers["x-forwarded-for"]).split(",").at(-TRUST_PROXY)?.trim() : undefined;
    return forwarded !== undefined && isIP(forwarded) !== 0 ? forwarded : (socket.remoteAddress ?? "");
  }
}
