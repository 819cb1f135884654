// A month's reports with exclusions beside the same without, and with ten times as much of both.
import { withStoredIntervals } from "./support/database.mjs";
import { load } from "./support/entries.mjs";
import { figure, inTurns, printTable, timed } from "./support/report.mjs";
import { ask } from "./support/servers.mjs";

const SERVICES = 100;

/** At random in the days after 1 March 2024, each of one service. */
const scattered = (tag, count, days, longestSeconds) => `
  INSERT INTO intervals (name, start_at, start_nanos, end_at, tags, attributes)
  SELECT '${tag} ' || n, start, floor(random() * 1e6), start + (1 + random() * ${longestSeconds}) * interval '1 s', '{${tag}}',
    jsonb_build_object('service', 's' || floor(random() * ${SERVICES}))
  FROM (SELECT n, timestamptz '2024-03-01Z' + random() * ${days} * interval '24 h' AS start FROM generate_series(1, ${count}) AS n ORDER BY 2) AS seeds`;

const BY_SERVICE = `groups(by: ATTRIBUTE, attribute: "service", first: ${SERVICES})`;
const MONTH = 'during: "2024-03", filter: { tags: "work" }, except: $except';
const REPORTS = {
  "Sums by service": `intervalStats(${MONTH}) { ${BY_SERVICE} { key stats { count sum { nanoseconds } } } }`,
  "One sum": `intervalStats(${MONTH}) { count sum { nanoseconds } }`,
  "Coverage by service": `intervalStats(${MONTH}) { ${BY_SERVICE} { key stats { coverage } } }`,
  "That coverage by day": `intervalStats(${MONTH}) { ${BY_SERVICE} { key stats { periods(by: DAY) { stats { coverage } } } } }`,
  "Gaps and the peak": `intervalStats(${MONTH}) { gaps { start } peak { count } }`,
};
const PAUSES = { tags: "pause" };
const EXCEPTS = [null, [{ filter: PAUSES, sameAttribute: "service" }], [{ filter: PAUSES }]];

/** For each report, its ms with each of EXCEPTS. A quarter of the intervals, and all exclusions, are in the month. */
function measure(inMonth, exclusions) {
  return withStoredIntervals(0, async ({ url, database }) => {
    load(database, `${scattered("work", inMonth * 4, 124, 7200)}; ${scattered("pause", exclusions, 31, 60)}`);
    const results = [];
    for (const report of Object.values(REPORTS)) {
      const contenders = EXCEPTS.map(
        (except) => () => timed(() => ask(url, `query ($except: [Exclusion!]) { ${report} }`, { except })),
      );
      results.push(await inTurns(inMonth > 10_000 ? 5 : 15, contenders, 3));
    }
    return results;
  });
}

/** Each interval is also a ticket with a wait of its own, and one lease ends past what a bigint holds. */
const TICKETS_AND_A_LEASE = `
  UPDATE intervals SET attributes = attributes || jsonb_build_object('ticket', name) WHERE tags = '{work}';
  INSERT INTO intervals (name, start_at, end_at, tags, attributes)
  SELECT 'wait ' || name, start_at, start_at + interval '1 min', '{wait}', attributes FROM intervals WHERE tags = '{work}';
  INSERT INTO intervals (name, start_at, end_at, tags) VALUES ('lease', '2024-03-01Z', '9999-12-31Z', '{work}')`;
const WAITS = { filter: { tags: "wait" }, sameAttribute: "ticket" };
const HARD_CASES = {
  "Its service's pauses and its own wait": [MONTH, [...EXCEPTS[1], WAITS]],
  "Shared pauses, no range, and an end in 9999": ['filter: { tags: "work" }, except: $except', EXCEPTS[2]],
};

function measureHardCases(count) {
  return withStoredIntervals(0, async ({ url, database }) => {
    const [work, pauses] = [scattered("work", count, 31, 7200), scattered("pause", count, 31, 60)];
    load(database, `${work}; ${pauses}; ${TICKETS_AND_A_LEASE}`);
    const contenders = Object.values(HARD_CASES).map(([scope, except]) => {
      const query = `query ($except: [Exclusion!]) { intervalStats(${scope}) { sum { nanoseconds } } }`;
      return () => timed(() => ask(url, query, { except }));
    });
    return inTurns(5, contenders);
  });
}

export default async function exclusions() {
  const [small, large] = [await measure(10_000, 10_000), await measure(100_000, 100_000)];
  const rows = Object.keys(REPORTS).map((name, index) => {
    const [without, ...within] = small[index];
    const ratios = within.flatMap((ms, kind) => [ms / without, large[index][kind + 1] / ms]);
    return [name, without, ...ratios.map((ratio) => `${figure(ratio)}x`)];
  });
  printTable(
    "A month of 10,000 intervals and 10,000 exclusions",
    ["Report", "Without, ms", "With their own", "Ten times both", "With shared ones", "Ten times both"],
    rows,
  );
  const [few, many] = [await measureHardCases(10_000), await measureHardCases(100_000)];
  printTable(
    "One sum of 10,000 intervals, with 10,000 of each exclusion",
    ["Case", "ms", "Ten times all"],
    Object.keys(HARD_CASES).map((name, index) => [name, few[index], `${figure(many[index] / few[index])}x`]),
  );
}
