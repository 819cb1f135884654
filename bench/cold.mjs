import { ZONES, assertRight, pairs } from "./support/inputs.mjs";
import { MANY_DIFFS, ONE_DIFF } from "./support/queries.mjs";
import { figure, median, printTable, timed } from "./support/report.mjs";
import { ask, withTimediff } from "./support/servers.mjs";

export default function cold() {
  return withTimediff({}, async ({ url, megabytes }) => {
    const zones = await ask(url, "{ timeZones }");
    for (const pair of pairs(500)) await ask(url, ONE_DIFF, pair);
    const [first, again] = [[], []];
    for (const pair of zones
      .filter((_zone, index) => index % 10 === 0)
      .flatMap((zone) => pairs(1, { zones: [zone] }))) {
      for (const times of [first, again]) times.push(await timed(() => ask(url, ONE_DIFF, pair)));
    }
    const rows = [
      [
        "One request in a cold zone, and the same again",
        `${figure(median(first))}, ${figure(median(again))}`,
        "",
      ],
    ];

    // Warm in one zone, so that what follows times the zones and not the compiler.
    for (let batch = 0; batch < 30; batch++)
      await ask(url, MANY_DIFFS, {
        pairs: pairs(10_000, { zones: ["Africa/El_Aaiun"], from: "0001-01-02", to: "9999-12-30" }),
      });
    for (const [years, from, to] of [
      ["1 to 9999", "0001-01-02", "9999-12-30"],
      ["1850 to 2100", "1850-01-01", "2100-01-01"],
    ]) {
      const before = megabytes();
      const times = [];
      for (let batch = 0; batch < 20; batch++) {
        const inputs = pairs(10_000, { zones, from, to });
        let answers;
        times.push(await timed(async () => (answers = await ask(url, MANY_DIFFS, { pairs: inputs }))));
        // The oracle has the runtime's zone rules, which may be older. These zones have not changed.
        inputs.forEach((pair, index) => ZONES.includes(pair.timeZone) && assertRight(pair, answers[index]));
      }
      rows.push([
        `10,000 pairs in all zones, years ${years}: first batch, and warm`,
        `${figure(times[0])}, ${figure(median(times.slice(-5)))}`,
        megabytes() - before,
      ]);
    }
    printTable("Cold zones, over HTTP", ["Work", "ms", "Growth in MB"], rows);
  });
}
