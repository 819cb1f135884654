import { once } from "node:events";
import { type AddressInfo, type Socket, connect, createServer } from "node:net";

export interface RelayedLink {
  /** Keeps the traffic of both directions until `release`. */
  hold(): void;
  release(): void;
  cut(): void;
  reset(): void;
}

const relays: { close(): void }[] = [];
afterEach(() => relays.splice(0).forEach((relay) => relay.close()));

/** A link to Postgres that a test can stall, cut and reset. `onData` sees each piece before it is passed on. */
export async function relayTo(databaseUrl: string) {
  const target = new URL(databaseUrl);
  const links = new Set<RelayedLink>();
  const relay = {
    url: "",
    links,
    onLink: (link: RelayedLink): unknown => link,
    onData: (link: RelayedLink, text: string): unknown => [link, text],
    close: () => (links.forEach((link) => link.cut()), server.close()),
  };
  const server = createServer({ noDelay: true }, (near) => {
    const far = connect({ port: Number(target.port), host: target.hostname, noDelay: true });
    let held: (() => void)[] | undefined;
    const pass = (step: () => void) => (held ? held.push(step) : step());
    const link: RelayedLink = {
      hold: () => void (held ??= []),
      release() {
        const steps = held ?? [];
        held = undefined;
        steps.forEach((step) => step());
      },
      cut: () => [near, far].forEach((socket) => socket.destroy()),
      reset: () => [near, far].forEach((socket) => socket.destroyed || socket.resetAndDestroy()),
    };
    for (const [from, to] of [
      [near, far],
      [far, near],
    ] as Socket[][]) {
      from.on("data", (bytes) => (relay.onData(link, bytes.toString("latin1")), pass(() => to.write(bytes))));
      from.on("error", () => undefined).on("close", () => pass(() => (to.end(), links.delete(link))));
    }
    links.add(link);
    relay.onLink(link);
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  relay.url = Object.assign(new URL(databaseUrl), { port: (server.address() as AddressInfo).port }).href;
  relays.push(relay);
  return relay;
}
