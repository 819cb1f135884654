// How long the heaviest requests hold the service, whether they are answered or refused.
import { pairs, random } from "./support/inputs.mjs";
import { printTable, timed } from "./support/report.mjs";
import { post, withTimediff } from "./support/servers.mjs";

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const aliases = (count, field) => times(count, (index) => `a${index}: ${field}`).join(" ");
const batch = (fields, options = "") =>
  `query ($pairs: [PairInput!]!) { diffs(pairs: $pairs ${options}) { ${fields} } }`;
const repeated = (pair) => ({
  pairs: times(10_000, (index) => (typeof pair === "function" ? pair(index) : pair)),
});
const FIND = "query ($text: String!) { findTimes(text: $text) { index } }";
const WORDS = "next monday at 5pm feb 3 12 days ago in 2024 from noon utc to".split(" ");
const ALL_UNITS =
  "years quarters months weeks days hours minutes seconds milliseconds microseconds nanoseconds";

const REQUESTS = {
  "Periods inside periods": [
    '{ range(input: "2000/2020") { periods(of: DAY) { periods(of: MINUTE) { start } } } }',
  ],
  "10,000 pairs, every field": [batch(`${ALL_UNITS} iso text relative start end`), { pairs: pairs(10_000) }],
  "10,000 pairs, every unit rounded": [batch(ALL_UNITS, "round: {}"), { pairs: pairs(10_000) }],
  "10,000 pairs, 100 aliases": [batch(aliases(100, "text")), { pairs: pairs(10_000) }],
  "10,000 pairs in English": [
    batch("days"),
    repeated((index) => ({
      start: `last monday at 10:${10 + (index % 50)}pm`,
      end: `noon tomorrow + ${index} weeks`,
    })),
  ],
  "10,000 pairs of long sums": [
    batch("days"),
    repeated({ start: `now${"-1d/d".repeat(35)}`, end: `now${"+1.5h".repeat(35)}` }),
  ],
  "10,000 misspelt zones": [
    batch("days"),
    repeated((index) => ({ start: "2024", end: "2025", timeZone: `America/Los_Angele${index}` })),
  ],
  "10,000 bad locales": [batch('text(locale: "xx")'), { pairs: pairs(10_000) }],
  "10,000 bad lengths, 4 aliases": [batch(aliases(4, 'within(tolerance: "")')), { pairs: pairs(10_000) }],
  "10,000 formatted times": [
    '{ range(input: "2000/2027") { periods(of: DAY) { localStart { a: format(pattern: "PPp") b: format(pattern: "PPp") c: format(pattern: "PPp") } } } }',
  ],
  "Every second of 9,000 years": ['{ occurrences(every: "* * * * * *", during: "1000/9999") { start } }'],
  "200 cron lines": [`{ ${aliases(200, 'occurrences(every: "* * * * * *", during: "now") { start }')} }`],
  "100,000 characters of time words": [
    FIND,
    {
      text: times(30_000, () => WORDS[Math.floor(random() * WORDS.length)])
        .join(" ")
        .slice(0, 100_000),
    },
  ],
  "100,000 characters of numbers": [FIND, { text: "1 ".repeat(50_000) }],
  "4 MB of list items": [batch("days"), { pairs: times(2_000_000, () => 1) }],
};

export default function refusals() {
  return withTimediff({}, async ({ url }) => {
    const rows = [];
    for (const [name, [query, variables]] of Object.entries(REQUESTS)) {
      let reply;
      const elapsed = await timed(async () => (reply = await post(url, query, variables)));
      rows.push([name, reply.errors?.[0].extensions.code ?? "answered", elapsed]);
    }
    printTable(
      "The heaviest requests, sent once each, in turn, to a new process",
      ["Request", "Outcome", "ms"],
      rows,
    );
  });
}
