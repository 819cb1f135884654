import { createClient } from "graphql-ws";
import WebSocket from "ws";

/** Waits for something that another process or a socket does. */
export async function until(condition: () => unknown) {
  for (
    const deadline = Date.now() + 60_000;
    !(await condition());
    await new Promise((resolve) => setTimeout(resolve, 15))
  ) {
    if (Date.now() > deadline) throw new Error(`Never came true: ${condition}`);
  }
}

const sockets: { dispose(): unknown }[] = [];

export async function closeSockets() {
  await Promise.allSettled(sockets.splice(0).map((socket) => socket.dispose()));
}

/** A user of the service, over real HTTP and WebSocket. */
export class Api {
  constructor(
    public url: string,
    readonly headers: Record<string, string> = {},
  ) {}

  withKey(key: string) {
    return new Api(this.url, { authorization: `Bearer ${key}` });
  }

  fetch(path: string, init: any = {}) {
    return fetch(this.url + path, { ...init, headers: { ...this.headers, ...init.headers } });
  }

  post(query: string, variables?: object) {
    return this.fetch("/graphql", {
      method: "POST",
      headers: { "content-type": "application/json" },
      body: JSON.stringify({ query, variables }),
    });
  }

  async reply(query: string, variables?: object) {
    return JSON.parse(await (await this.post(query, variables)).text());
  }

  /** The value of the one root field. */
  async get(query: string, variables?: object): Promise<any> {
    const { data, errors } = await this.reply(query, variables);
    if (errors) throw new Error(JSON.stringify(errors));
    return Object.values(data)[0];
  }

  async code(query: string, variables?: object) {
    return (await this.reply(query, variables)).errors?.[0].extensions.code;
  }

  create(input: object, fields = "id") {
    return this.get(`mutation ($input: IntervalInput!) { createInterval(input: $input) { ${fields} } }`, {
      input,
    });
  }

  save(inputs: object[], fields = "id") {
    return this.get(
      `mutation ($inputs: [IntervalInput!]!) { saveIntervals(inputs: $inputs) { ${fields} } }`,
      { inputs },
    );
  }

  async list(fields = "name start end timeZone tags description") {
    return (await this.get(`{ intervals(sort: NAME, first: 1000) { nodes { ${fields} } } }`)).nodes;
  }

  mutate(call: string, fields = "id") {
    return this.get(`mutation { ${call} { ${fields} } }`);
  }

  edits(fields = "created updated deleted") {
    return this.get(`{ edits(first: 1000) { ${fields} } }`);
  }

  async count() {
    return (await this.get("{ intervals { totalCount } }")).totalCount;
  }

  async import(body: string | Buffer, parameters = "") {
    const response = await this.fetch(`/import?${parameters}`, {
      method: "POST",
      headers: { "content-type": "text/csv" },
      body,
    });
    return { status: response.status, ...JSON.parse(await response.text()) };
  }

  socket() {
    const url = `${this.url.replace("http", "ws")}/graphql`;
    const socket = createClient({
      url,
      webSocketImpl: WebSocket,
      connectionParams: this.headers,
      retryAttempts: 0,
    });
    sockets.push(socket);
    return socket;
  }

  /** Resolves once the server has taken the subscription up, or refused it. */
  async subscribe(query: string, variables?: Record<string, unknown>, socket = this.socket()) {
    const heard = { events: [] as any[], errors: [] as any[], isOver: false };
    const stop = socket.subscribe(
      { query, variables },
      {
        next: ({ data, errors }) =>
          errors ? heard.errors.push(...errors) : heard.events.push(Object.values(data!)[0]),
        error: (error) => heard.errors.push(...[error].flat()),
        complete: () => (heard.isOver = true),
      },
    );
    // Messages are handled in order, so this answer comes after the subscription has begun.
    await socket
      .iterate({ query: "{ __typename }" })
      .next()
      .catch(() => undefined);
    return Object.assign(heard, { stop });
  }
}
