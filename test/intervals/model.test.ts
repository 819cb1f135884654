/** Filters, orders, totals and buckets against a plain model in memory. */
import fc from "fast-check";
import { Temporal } from "temporal-polyfill";
import { evenly, seeded } from "../support/arbitraries";
import { describeOnBoth } from "../support/databases";
import { useService } from "../support/service";

const nanosOf = (time: string) => Temporal.Instant.from(time).epochNanoseconds;
const textOf = (nanos: bigint) => Temporal.Instant.fromEpochNanoseconds(nanos).toString();
const compare = (a: any, b: any) => (a < b ? -1 : a > b ? 1 : 0);
const least = (a: bigint, b: bigint) => (a < b ? a : b);
const most = (a: bigint, b: bigint) => (a > b ? a : b);
const total = (values: bigint[]) => values.reduce((sum, value) => sum + value, 0n);
const NEVER = 10n ** 30n;

// Few distinct times, on and a hair beside New York's midnights around its 23-hour day, so that edges often meet.
const MIDNIGHT = nanosOf("2024-03-10T05:00:00Z");
const time = fc.oneof(
  {
    weight: 12,
    arbitrary: fc
      .tuple(
        fc.constantFrom(-72, -48, -24, -5, 0, 2, 12, 23, 47, 600),
        fc.constantFrom(0n, 0n, 1n, -1n, 999_999n, 1_000_000n),
      )
      .map(([hours, nanos]) => MIDNIGHT + BigInt(hours) * 3_600_000_000_000n + nanos),
  },
  fc.constantFrom(nanosOf("0002-01-01T00:00:00.000000007Z"), nanosOf("9998-12-31T23:59:59.999999999Z")),
);
const span = fc.tuple(time, time).map((ends) => ends.sort(compare));
const tags = fc.subarray(["red", "blue", "Red"]);
const WORDS = ["École", "école", "100%", "a_b", "axb", "ΟΔΟΣ", "a.b", "Zed"];

const rows = fc
  .array(fc.record({ word: fc.constantFrom(...WORDS), span, isOpen: fc.nat(3), tags }), {
    maxLength: 25,
    size: "max",
  })
  .map((all) =>
    all.map(({ word, span, isOpen, tags }, index) => ({
      name: `${word} ${index}`,
      title: index % 3 ? WORDS[index % 4] : undefined,
      attributes: index % 2 ? [{ key: "client", value: tags[0] ?? "Ångström" }] : [],
      start: span[0],
      end: isOpen === 0 ? null : span[1],
      tags,
    })),
  );

const sometimes = (arbitrary: fc.Arbitrary<any>) =>
  fc.oneof({ weight: 4, arbitrary: fc.constant(undefined) }, arbitrary);
const filter = fc.record({
  search: sometimes(fc.constantFrom("ÉCO", "%", "_", "a_b", ".", "οδοσ", "e 1", "zED")),
  tags: sometimes(tags),
  ...Object.fromEntries(
    Object.entries({
      text: fc.constantFrom("ecole", "ÉCOLE red", "angSTROM", "%", "οδος", "a_", "％"),
      title: fc.constantFrom("école", "Zed 0", "100%"),
      anyTags: tags,
      withoutTags: tags,
      attributes: fc.constant([{ key: "client", value: "red" }]),
      open: fc.boolean(),
      longerThan: fc.constantFrom(0, 24, 23),
      shorterThan: fc.constantFrom(0, 24, 48),
    }).map(([field, arbitrary]) => [
      field,
      fc.oneof({ weight: 9, arbitrary: fc.constant(undefined) }, arbitrary as any),
    ]),
  ),
  status: sometimes(fc.constantFrom("UPCOMING", "ACTIVE", "ENDED")),
  overlaps: sometimes(span),
  containedIn: sometimes(span),
  contains: sometimes(time),
  now: time,
});

const fold = (text: string) => text.normalize("NFKD").replace(/\p{M}/gu, "").toUpperCase();
const lengthOf = ({ start, end }: any, now: bigint) => (end ?? most(start, now)) - start;
const HOUR = 3_600_000_000_000n;

function hasLabels(row: any, { text, title, anyTags, withoutTags, attributes }: any) {
  const words = fold([row.name, row.title, ...row.tags, row.attributes[0]?.value].join(" "));
  return (
    (!text || text.split(" ").every((word: string) => words.includes(fold(word)))) &&
    (!title || title === (row.title ?? row.name)) &&
    (!anyTags || anyTags.some((tag: string) => row.tags.includes(tag))) &&
    !withoutTags?.some((tag: string) => row.tags.includes(tag)) &&
    (!attributes || row.attributes[0]?.value === attributes[0].value)
  );
}

function matching(all: any[], filter: any) {
  const { search, tags, status, overlaps, containedIn, contains, now, open, longerThan, shorterThan } =
    filter;
  return all.filter((row) => {
    const end = row.end ?? NEVER;
    return (
      hasLabels(row, filter) &&
      (open === undefined || open === (row.end === null)) &&
      (longerThan === undefined || lengthOf(row, now) > BigInt(longerThan) * HOUR) &&
      (shorterThan === undefined || lengthOf(row, now) < BigInt(shorterThan) * HOUR) &&
      (search === undefined || row.name.toUpperCase().includes(search.toUpperCase())) &&
      (tags ?? []).every((tag: string) => row.tags.includes(tag)) &&
      (!status || status === (now < row.start ? "UPCOMING" : now < end ? "ACTIVE" : "ENDED")) &&
      (!overlaps || (row.start < overlaps[1] && end > overlaps[0])) &&
      (!containedIn || (row.start >= containedIn[0] && end <= containedIn[1])) &&
      (contains === undefined || (row.start <= contains && contains < end))
    );
  });
}

function inputOf({ overlaps, containedIn, contains, now, ...rest }: any) {
  const range = (ends?: bigint[]) => ends?.map(textOf).join("/");
  return {
    ...rest,
    longerThan: rest.longerThan?.toString().concat("h"),
    shorterThan: rest.shorterThan?.toString().concat("h"),
    overlaps: range(overlaps),
    containedIn: range(containedIn),
    contains: contains && textOf(contains),
    parse: { now: textOf(now) },
  };
}

const counted = (all: any[], now: bigint) =>
  all.map(({ start, end }) => ({ start, end: end ?? most(start, now) }));

describeOnBoth("against the model", (kind) => {
  const api = useService(kind);

  function forAll(
    extra: fc.Arbitrary<any>,
    check: (selected: any[], filter: any, now: bigint, extra: any) => Promise<void>,
  ) {
    const property = fc.asyncProperty(
      rows,
      fc.array(fc.tuple(filter, extra), { minLength: 6, maxLength: 6 }),
      async (all, questions) => {
        await api.clear();
        const saved = await api.save(
          all.map((row) => ({ ...row, start: textOf(row.start), end: row.end && textOf(row.end) })),
        );
        const stored = all.map((row, index) => ({ ...row, id: saved[index].id }));
        for (const [chosen, more] of questions)
          await check(matching(stored, chosen), inputOf(chosen), chosen.now, more);
      },
    );
    return fc.assert(property, { ...seeded(30), endOnFailure: true });
  }

  test("filters, sorted and paged", () => {
    const KEYS = {
      NAME: (row: any) => row.name,
      START: (row: any) => row.start,
      END: (row: any) => row.end ?? NEVER,
      CREATED_AT: () => 0,
      TITLE: (row: any) => row.title ?? row.name,
      LENGTH: lengthOf,
    };
    const paging = fc.record({
      sort: fc.constantFrom(...Object.keys(KEYS)),
      direction: fc.constantFrom("ASC", "DESC"),
      first: evenly(2, 9),
    });
    return forAll(paging, async (selected, filter, now, paging) => {
      const expected = selected
        .sort((a, b) => compare(KEYS[paging.sort](a, now), KEYS[paging.sort](b, now)) || compare(a.id, b.id))
        .map(({ name }) => name);
      const names = [];
      for (let after = null, isMore = true; isMore;) {
        const page: any = await api.get(
          `query ($filter: IntervalFilter, $sort: IntervalSort!, $direction: SortDirection!, $first: Int!, $after: String) {
            intervals(filter: $filter, sort: $sort, direction: $direction, first: $first, after: $after) {
              edges { node { name } } totalCount pageInfo { hasNextPage endCursor } } }`,
          { filter, ...paging, after },
        );
        expect(page.totalCount).toBe(expected.length);
        names.push(...page.edges.map(({ node }: any) => node.name));
        ({ endCursor: after, hasNextPage: isMore } = page.pageInfo);
      }
      expect(names).toEqual(paging.direction === "ASC" ? expected : expected.reverse());
    });
  });

  test("totals", () =>
    forAll(evenly(0, 100), async (selected, filter, now, p) => {
      const spans = counted(selected, now);
      const lengths = spans.map(({ start, end }) => end - start).sort(compare);
      const edges = [...new Set(spans.flatMap(({ start, end }) => [start, end]))].sort(compare);
      const pieces = edges
        .slice(1)
        .map((edge, index) =>
          spans.some(({ start, end }) => start < edge && edge <= end) ? edge - edges[index] : 0n,
        );
      const exact = (nanos?: bigint) => (nanos === undefined ? null : { nanoseconds: String(nanos) });
      const measures = ["sum", "covered", "min", "max", "mean", "percentile(p: $p)"]
        .map((field) => `${field} { nanoseconds }`)
        .join(" ");
      expect(
        await api.get(
          `query ($filter: IntervalFilter, $p: Float!) { intervalStats(filter: $filter) { count ${measures} span { start end } } }`,
          { filter, p },
        ),
      ).toEqual({
        count: spans.length,
        sum: exact(total(lengths)),
        covered: exact(total(pieces)),
        min: exact(lengths[0]),
        max: exact(lengths.at(-1)),
        mean: exact(spans.length ? total(lengths) / BigInt(spans.length) : undefined),
        percentile: exact(lengths[Math.max(0, Math.ceil((p * spans.length) / 100) - 1)]),
        span: spans.length ? { start: textOf(edges[0]), end: textOf(edges.at(-1)!) } : null,
      });
    }));

  test("buckets", () => {
    const shape = fc.record({
      by: fc.constantFrom("HOUR", "DAY", "DAY", "WEEK", "MONTH"),
      zone: fc.constantFrom("America/New_York", "UTC", "Asia/Kathmandu"),
    });
    return forAll(shape, async (selected, filter, now, shape) => {
      const buckets = await api.get(
        `query ($filter: IntervalFilter, $by: Period!, $zone: String) {
          intervalBuckets(during: "2024-03-08/2024-03-12", by: $by, timeZone: $zone, filter: $filter) { start end count sum { nanoseconds } } }`,
        { filter, ...shape },
      );
      const spans = counted(
        selected.filter(({ start, end }) => end !== null || start <= now),
        now,
      );
      const expected = buckets.map((bucket: any) => {
        const [from, to] = [nanosOf(bucket.start), nanosOf(bucket.end)];
        const inside = spans.filter(({ start, end }) => start < to && end > from);
        return {
          ...bucket,
          count: inside.length,
          sum: {
            nanoseconds: String(total(inside.map(({ start, end }) => least(end, to) - most(start, from)))),
          },
        };
      });
      expect(buckets).toEqual(expected);
    });
  });

  test("a 23-hour day holds 23 hours, and empty days are listed", async () => {
    await api.create({ name: "a", start: "2024-03-09T18:00-05:00", end: "2024-03-11T00:00-04:00" });
    const buckets = await api.get(
      '{ intervalBuckets(during: "2024-03-09/2024-03-12", by: DAY, timeZone: "America/New_York") { key sum { iso } } }',
    );
    expect(buckets.map(({ key, sum }: any) => `${key} ${sum.iso}`)).toEqual([
      "2024-03-09 PT6H",
      "2024-03-10 PT23H",
      "2024-03-11 PT0S",
    ]);
  });

  test("a percentile's rank is exact where floats are not", async () => {
    await api.save(
      Array.from({ length: 100 }, (_, index) => ({
        name: `n${index}`,
        start: "2024",
        end: `start+${index + 1}s`,
      })),
    );
    expect(await api.get("{ intervalStats { percentile(p: 7) { text } } }")).toEqual({
      percentile: { text: "7 seconds" },
    });
    expect(await api.code("{ intervalStats { percentile(p: 101) { text } } }")).toBe("BAD_USER_INPUT");
    expect(await api.code("{ intervalStats { sum { total(unit: MONTHS) } } }")).toBe("BAD_USER_INPUT");
  });

  test("only what is selected is asked of Postgres, in a fixed number of statements", async () => {
    await api.save(Array.from({ length: 50 }, (_, index) => ({ name: `n${index}`, start: "2023" })));
    const statements = jest.spyOn(api.service.database, "query");
    const ask = async (query: string) => (
      statements.mockClear(),
      await api.get(query),
      statements.mock.calls.map(([{ sql }]) => sql)
    );
    expect(await ask("{ intervalStats { count min { iso } } }")).toEqual([
      expect.not.stringMatching(/sum\(|max\(|ORDER BY/),
    ]);
    expect(await ask('{ intervalBuckets(during: "2023", by: DAY) { key } }')).toHaveLength(0);
    expect(await ask('{ intervalBuckets(during: "2023", by: DAY) { count sum { iso } } }')).toHaveLength(1);
    expect(
      await ask("{ intervals { nodes { diff { days } } edges { cursor } pageInfo { endCursor } } }"),
    ).toHaveLength(1);
    statements.mockRestore();
  });

  test("a cursor outlives its row, and fits only its own order", async () => {
    const [first] = await api.save(["2021", "2022"].map((start) => ({ name: start, start })));
    const after = (await api.get("{ intervals(first: 1) { pageInfo { endCursor } } }")).pageInfo.endCursor;
    await api.get(`mutation { deleteInterval(id: "${first.id}") { id } }`);
    expect(await api.get(`{ intervals(after: "${after}") { nodes { name } } }`)).toEqual({
      nodes: [{ name: "2022" }],
    });
    for (const args of [`after: "${after}", sort: NAME`, 'after: "junk"', "first: -1"]) {
      expect(await api.code(`{ intervals(${args}) { totalCount } }`)).toBe("BAD_USER_INPUT");
    }
  });
});
