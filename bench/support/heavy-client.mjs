// Keeps a service busy with one kind of long work until it is killed. Run by bench/fairness.mjs.
import { once } from "node:events";
import { request } from "node:http";
import { text } from "node:stream/consumers";
import { csvOf, pairs } from "./inputs.mjs";
import { MANY_DIFFS } from "./queries.mjs";

const [url, kind] = process.argv.slice(2);
const graphql = (query, variables) => [
  "/graphql",
  "application/json",
  2,
  JSON.stringify({ query, variables }),
];
const KINDS = {
  batches: () => graphql(MANY_DIFFS, { pairs: pairs(10_000) }),
  findTimes: () =>
    graphql("query ($text: String!) { findTimes(text: $text) { index } }", {
      text: pairs(2000)
        .map(({ start }) => `We met on ${new Date(start).toDateString()} at 5pm to talk.`)
        .join(" "),
    }),
  repeats: () =>
    graphql('{ occurrences(every: "0 * * * *", during: "2024", timeZone: "Europe/Berlin") { start end } }'),
  import: () => ["/import", "text/csv", 1, csvOf(200_000)],
};
const [path, type, connections, content] = KINDS[kind]();
const body = Buffer.from(content);

async function keepSending() {
  for (;;) {
    const [response] = await once(
      request(url + path, { method: "POST", headers: { "content-type": type } }).end(body),
      "response",
    );
    const reply = await text(response);
    if (reply.startsWith('{"errors"')) throw new Error(reply.slice(0, 300));
  }
}

console.log("sending");
await Promise.all(Array.from({ length: connections }, keepSending));
