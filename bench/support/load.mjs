import { connect } from "node:net";

/**
 * Sends each body once over kept-alive connections, and gives the replies and the rate. Requests are built
 * beforehand and replies are parsed afterwards, since the client shares the machine with the server.
 */
async function load(url, bodies, connections) {
  const { host, hostname, port } = new URL(url);
  const requests = bodies.map((body) =>
    Buffer.from(
      `POST /graphql HTTP/1.1\r\nHost: ${host}\r\nContent-Type: application/json\r\nContent-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`,
    ),
  );
  const replies = [];
  let next = 0;

  const work = () =>
    new Promise((resolve, reject) => {
      let index, received;
      const socket = connect({ host: hostname, port, noDelay: true })
        .setEncoding("latin1")
        .on("error", reject);
      const send = () => {
        if (next === requests.length) return resolve(void socket.end());
        [index, received] = [next++, ""];
        socket.write(requests[index]);
      };
      socket.on("connect", send).on("data", (text) => {
        received += text;
        const bodyAt = received.indexOf("\r\n\r\n") + 4;
        const length = Number(/content-length: (\d+)/i.exec(received)?.[1]);
        if (bodyAt < 4 || received.length < bodyAt + length) return;
        replies[index] = received.slice(bodyAt);
        send();
      });
    });

  const started = performance.now();
  await Promise.all(Array.from({ length: connections }, work));
  const perSecond = (bodies.length / (performance.now() - started)) * 1000;
  return { perSecond, replies: replies.map((reply) => JSON.parse(reply)) };
}

const CHECKED_PER_ROUND = 200;

/** Requests a second. No reply may have an error, and `check` sees the first few, each with its index. */
export async function rate(url, requests, check, connections = 16) {
  const bodies = requests.map((request) => JSON.stringify(request));
  const { perSecond, replies } = await load(url, bodies, connections);
  const failed = replies.find(({ errors }) => errors);
  if (failed) throw new Error(JSON.stringify(failed.errors[0]));
  replies.slice(0, CHECKED_PER_ROUND).forEach(({ data }, index) => check?.(Object.values(data)[0], index));
  return perSecond;
}
