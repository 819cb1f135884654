/** Filters, orders, totals and buckets against a plain model in memory. */
import fc from "fast-check";
import { Database } from "../../src/database/database";
import { evenly, seeded } from "../support/arbitraries";
import { describeOnBoth } from "../support/databases";
import { useService } from "../support/service";
import { watchReports } from "../support/statements";
import {
  nanosOf,
  textOf,
  compare,
  least,
  most,
  total,
  NEVER,
  span,
  rows,
  filter,
  lengthOf,
  HOUR,
  matching,
  inputOf,
  counted,
  HOURS,
  WORKING,
} from "./model";

describeOnBoth("against the model", (kind) => {
  const api = useService(kind);
  afterEach(() => jest.restoreAllMocks());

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
    return fc.assert(property, { ...seeded(20), endOnFailure: true });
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

  const GROUPINGS = {
    "by: TAG": (row: any) => (row.tags.length > 0 ? row.tags : [null]),
    "by: TITLE": (row: any) => [row.title ?? row.name],
    'by: ATTRIBUTE, attribute: "client"': (row: any) => [row.attributes[0]?.value ?? null],
    "by: STATUS": (row: any) => [row.status],
  };
  const grouping = fc.constantFrom(...(Object.keys(GROUPINGS) as (keyof typeof GROUPINGS)[]));
  const exact = (nanos: bigint) => ({ nanoseconds: String(nanos) });
  const overlap = (a: any, b: any) => most(0n, least(a.end, b.end) - most(a.start, b.start));

  function modelOf(selected: any[], now: bigint, during: any, isWorking: boolean) {
    const lengthOf = (span: any) =>
      isWorking ? total(WORKING.map((period) => overlap(span, period))) : span.end - span.start;
    const cut = (time: bigint) => (during ? least(most(time, during.start), during.end) : time);
    const rows = selected
      .filter(({ start, end }) => !during || (start < during.end && (end ?? NEVER) > during.start))
      .map((row) => ({
        ...row,
        status: now < row.start ? "UPCOMING" : now < (row.end ?? NEVER) ? "ACTIVE" : "ENDED",
        start: cut(row.start),
        end: cut(row.end ?? most(row.start, now)),
      }));
    const groupsOf = (some: any[], by: keyof typeof GROUPINGS, first: number) =>
      [...new Set(some.flatMap(GROUPINGS[by]))]
        .map((key) => ({ key, rows: some.filter((row) => GROUPINGS[by](row).includes(key)) }))
        .map((group) => ({ ...group, sum: total(group.rows.map(lengthOf)) }))
        .sort((a, b) => compare(b.sum, a.sum) || compare(a.key ?? "\uffff", b.key ?? "\uffff"))
        .slice(0, first);
    /** The stretches between neighbouring edges, each with the number of intervals over it. */
    const piecesOf = (some: any[], more: bigint[] = []) => {
      const edges = [
        ...new Set(
          [...some, ...(during ? [during] : [])].flatMap(({ start, end }) => [start, end]).concat(more),
        ),
      ].sort(compare);
      return edges.slice(1).map((end, index) => ({
        start: edges[index],
        end,
        count: some.filter((row) => row.start < end && end <= row.end).length,
      }));
    };
    return {
      rows,
      lengthOf,
      groupsOf,
      piecesOf,
      covered: (some: any[]) =>
        total(
          piecesOf(some)
            .filter(({ count }) => count > 0)
            .map(lengthOf),
        ),
    };
  }

  test("reports: cut to a range, in working time, with nested groups, gaps and peaks", () => {
    const asked = fc.record({
      during: fc.option(span, { freq: 4 }),
      isWorking: fc.boolean(),
      outer: grouping,
      inner: grouping,
      mode: fc.constantFrom("EXPAND", "TRUNC", "HALF_EXPAND"),
    });
    return forAll(asked, async (selected, filter, now, { during: ends, outer, inner, mode, ...rest }) => {
      const during = ends && { start: ends[0], end: ends[1] };
      const isWorking =
        rest.isWorking && during?.start > WORKING[0].start && during.end < WORKING.at(-1)!.end;
      const { rows, lengthOf, groupsOf, piecesOf, covered } = modelOf(selected, now, during, isWorking);
      const statsOf = (some: any[]) => {
        const pieces = piecesOf(
          some,
          isWorking
            ? WORKING.flatMap(({ start, end }) => [start, end]).filter(
                (edge) => edge > during.start && edge < during.end,
              )
            : [],
        );
        const gaps: any[] = [];
        for (const piece of pieces.filter((each) => each.count === 0 && lengthOf(each) > 0n))
          gaps.push({
            start: gaps.at(-1)?.end === piece.start ? gaps.pop().start : piece.start,
            end: piece.end,
          });
        const peak = pieces.reduce((best, piece) => (piece.count > best.count ? piece : best), {
          count: 0,
          start: 0n,
        });
        const lead = { EXPAND: HOUR - 1n, TRUNC: 0n, HALF_EXPAND: HOUR / 2n }[mode as string]!;
        return {
          count: some.length,
          sum: exact(total(some.map((row) => ((lengthOf(row) + lead) / HOUR) * HOUR))),
          max: some.length > 0 ? exact(some.map(lengthOf).reduce(most)) : null,
          uncovered: during && exact(lengthOf(during) - covered(some)),
          coverage:
            during && lengthOf(during) > 0n
              ? expect.closeTo(Number(covered(some)) / Number(lengthOf(during)), 12)
              : null,
          peak: peak.count > 0 ? { count: peak.count, at: textOf(peak.start) } : null,
          gaps: gaps
            .filter(({ start, end }) => end - start >= 2n)
            .slice(0, 4)
            .map(({ start, end }) => ({ start: textOf(start), end: textOf(end) })),
          attributeKeys: some.some(({ attributes }) => attributes.length > 0) ? ["client"] : [],
        };
      };
      const fields = `count sum(roundEach: "1h", mode: ${mode}) { nanoseconds } max { nanoseconds } uncovered { nanoseconds } coverage peak { count at } gaps(atLeast: "2ns", first: 4) { start end } attributeKeys`;
      expect(
        await api.get(
          `query ($filter: IntervalFilter, $during: RangeInput, $schedule: WorkSchedule) { intervalStats(filter: $filter, during: $during, schedule: $schedule) {
            ${fields} groups(${outer}, first: 3) { key stats { ${fields} groups(${inner}, first: 2) { key stats { ${fields} } } } } } }`,
          { filter, during: ends?.map(textOf).join("/"), schedule: isWorking ? HOURS : null },
        ),
      ).toEqual({
        ...statsOf(rows),
        groups: groupsOf(rows, outer, 3).map((group) => ({
          key: group.key,
          stats: {
            ...statsOf(group.rows),
            groups: groupsOf(group.rows, inner, 2).map(({ key, rows }) => ({ key, stats: statsOf(rows) })),
          },
        })),
      });
    });
  });

  test("buckets: in steps, in working time, with groups and their union", () =>
    forAll(
      fc.tuple(fc.constantFrom("HOUR, step: 6", "DAY", "HOUR, step: 8"), fc.boolean(), grouping),
      async (selected, filter, now, [by, isWorking, grouped]) => {
        const buckets = await api.get(
          `query ($filter: IntervalFilter, $schedule: WorkSchedule) { intervalBuckets(during: "2024-03-08/2024-03-12", by: ${by}, timeZone: "America/New_York", filter: $filter, schedule: $schedule) {
          start end sum { nanoseconds } covered { nanoseconds } groups(${grouped}, first: 2) { key sum { nanoseconds } } } }`,
          { filter, schedule: isWorking ? HOURS : null },
        );
        const within = (start: string, end: string) =>
          modelOf(selected, now, { start: nanosOf(start), end: nanosOf(end) }, isWorking);
        const whole = within(buckets[0].start, buckets.at(-1).end);
        const top = whole.groupsOf(whole.rows, grouped, 2).map(({ key }) => key);
        expect(buckets).toEqual(
          buckets.map(({ start, end }: any) => {
            const { rows, lengthOf, groupsOf, covered } = within(start, end);
            const groups = groupsOf(rows, grouped, 99).filter(
              ({ key, sum }) => top.includes(key) && sum > 0n,
            );
            return {
              start,
              end,
              sum: exact(total(rows.map(lengthOf))),
              covered: exact(covered(rows)),
              groups: groups.map(({ key, sum }) => ({ key, sum: exact(sum) })),
            };
          }),
        );
      },
    ));

  test("steps follow the wall clock, and must divide the larger period", async () => {
    const starts = async (args: string) =>
      (await api.get(`{ intervalBuckets(${args}, timeZone: "America/New_York") { start } }`)).map(
        ({ start }: any) => start.slice(5, 16),
      );
    expect(await starts('during: "2024-03-10 01:00 to 13:00", by: HOUR, step: 6')).toEqual([
      "03-10T05:00",
      "03-10T10:00",
      "03-10T16:00",
    ]);
    expect(await starts('during: "2024-03-01 09:07 to 09:11", by: MINUTE, step: 5')).toEqual([
      "03-01T14:05",
      "03-01T14:10",
    ]);
    expect(await starts('during: "2024-02/2024-06", by: MONTH, step: 4')).toEqual([
      "01-01T05:00",
      "05-01T04:00",
    ]);
    for (const query of [
      'intervalBuckets(during: "today", by: MINUTE, step: 7) { key }',
      "intervalStats(schedule: {}) { count }",
      "intervalStats { groups(by: ATTRIBUTE) { key } }",
    ])
      expect(await api.code(`{ ${query} }`)).toBe("BAD_USER_INPUT");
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
    const statements: string[] = [];
    const seen = watchReports((_number, text) => statements.push(text));
    const ask = async (query: string) => {
      seen.snapshots = 0;
      await api.get(query);
      expect(seen.snapshots).toBeLessThanOrEqual(1);
      return statements.splice(0);
    };
    expect(await ask("{ intervalStats { count min { iso } } }")).toEqual([
      expect.not.stringMatching(/sum\(|max\(|ORDER BY/),
    ]);
    expect(await ask('{ intervalBuckets(during: "2023", by: DAY) { key } }')).toHaveLength(0);
    expect(
      await ask(
        '{ intervalBuckets(during: "2023", by: DAY) { count sum { iso } groups(by: TITLE) { key } } }',
      ),
    ).toHaveLength(3);
    expect(
      await ask(
        '{ intervalStats { groups(by: TITLE, first: 50) { stats { sum(roundEach: "1m") { iso } groups(by: TAG) { stats { count min { iso } peak { at } } } } } } }',
      ),
    ).toHaveLength(3);
    const queries = jest.spyOn(Database.prototype, "read").mockClear();
    await api.get("{ intervals { nodes { diff { days } } edges { cursor } pageInfo { endCursor } } }");
    expect(queries.mock.calls.filter(([{ sql }]: any) => sql?.includes("FROM intervals"))).toHaveLength(1);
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
