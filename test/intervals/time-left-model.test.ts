/** Nested filters on computed time, with the sort and the fields, against a plain model in each interval's own zone. */
import fc from "fast-check";
import { Temporal } from "temporal-polyfill";
import { exact, inputOf as exclusionsOf, modelOf, question, row, store } from "../reports/model";
import { seeded } from "../support/arbitraries";
import { describeOnBoth } from "../support/databases";
import { useService } from "../support/service";
import { HOUR, NEVER, compare, most, nanosOf, span, textOf, time } from "./model";

// Their clocks change on 10 March, on 31 March, by half an hour on 7 April, and never.
const ZONES = ["America/New_York", "Europe/Berlin", "Australia/Lord_Howe", "+05:30"];
const HOURS = "daily 01:30-03:00, 09:00-17:00";
const WORKING = Object.fromEntries(
  ZONES.map((zone) => [
    zone,
    Array.from({ length: 45 }, (_, day) =>
      Temporal.PlainDateTime.from("2024-03-04").add({ days: day }),
    ).flatMap((date) =>
      [
        [90, 180],
        [540, 1020],
      ].map((edges) => {
        const [start, end] = edges.map(
          (minutes) => date.add({ minutes }).toZonedDateTime(zone).epochNanoseconds,
        );
        return { start, end };
      }),
    ),
  ]),
);
const isNear = (at: bigint) => at > nanosOf("2024-03-05T00:00Z") && at < nanosOf("2024-04-15T00:00Z");
const zoned = fc.tuple(row, fc.constantFrom(...ZONES)).map(([each, timeZone]) => ({ ...each, timeZone }));

const length = fc.constantFrom(0n, 1n, 2n * HOUR, 8n * HOUR, 24n * HOUR, 24n * HOUR - 1n);
const bound = fc.option(fc.constantFrom(0n, 0n, 1n, HOUR, 8n * HOUR, -16n * HOUR), {
  freq: 3,
  nil: undefined,
});
const limits = fc.array(fc.record({ user: fc.constantFrom("u1", "u2", undefined), length }), {
  minLength: 1,
  maxLength: 2,
});

const { filter } = fc.letrec((tie) => ({
  filter: fc.oneof(
    { maxDepth: 3, depthSize: "small" },
    fc.record({
      timeLeft: fc.record({ under: bound, atLeast: bound }),
      client: fc.constantFrom("a", undefined, undefined),
    }),
    fc.record({ timeLeft: fc.record({ under: bound, atLeast: bound }) }),
    fc.oneof(
      fc.record({ endsIn: span }),
      fc.record({ client: fc.constant("a") }),
      fc.record({ shorterThan: length }),
    ),
    fc.record({ not: tie("filter") }),
    fc.record({
      anyOf: fc.array(tie("filter"), { maxLength: 2 }),
      not: fc.option(tie("filter"), { freq: 2, nil: undefined }),
    }),
  ),
}));

const nanos = (value?: bigint) => value?.toString().concat("ns");
const having = (key: string, value?: string) => (value ? [{ key, value }] : undefined);

function inputOf({ timeLeft, client, endsIn, shorterThan, not, anyOf }: any, target: object): object {
  return {
    timeLeft: timeLeft && { target, under: nanos(timeLeft.under), atLeast: nanos(timeLeft.atLeast) },
    attributes: having("client", client),
    endsIn: endsIn?.map(textOf).join("/"),
    shorterThan: nanos(shorterThan),
    not: not && inputOf(not, target),
    anyOf: anyOf?.map((each: any) => inputOf(each, target)),
  };
}

function matches(each: any, { timeLeft, client, endsIn, shorterThan, not, anyOf }: any): boolean {
  const { left, end } = each;
  return (
    (!timeLeft ||
      (left !== null && left < (timeLeft.under ?? NEVER) && left >= (timeLeft.atLeast ?? -NEVER))) &&
    (!client || each.client === client) &&
    (!endsIn || (end !== null && end >= endsIn[0] && end < endsIn[1])) &&
    (shorterThan === undefined || each.elapsed < shorterThan) &&
    !(not && matches(each, not)) &&
    (!anyOf || anyOf.some((inner: any) => matches(each, inner)))
  );
}

describeOnBoth("time left against the model", (kind) => {
  const api = useService(kind);

  async function check(all: any[], { except, now, limits, filter, isDescending, ...asked }: any) {
    const isWorking = asked.isWorking && isNear(now) && all.every(({ start }) => isNear(start));
    const target = {
      limits: limits.map(({ user, length }: any) => ({
        filter: user && { attributes: having("user", user) },
        duration: nanos(length),
      })),
      schedule: isWorking ? { hours: HOURS } : null,
      except: exclusionsOf(except),
    };
    const judged = all.map((each) => {
      const { counted, isPaused, slices, sum } = modelOf(
        all,
        except,
        NEVER,
        isWorking ? WORKING[each.timeZone] : undefined,
      );
      const limit = counted.includes(each)
        ? limits.find(({ user }: any) => !user || user === each.user)?.length
        : undefined;
      const elapsed = (each.end ?? most(each.start, now)) - each.start;
      if (limit === undefined) return { ...each, elapsed, left: null, due: null };
      let [rest, due] = [limit, limit === 0n ? each.start : null];
      for (const slice of slices(each.start, NEVER).filter(({ start }) => !isPaused(each, start))) {
        if (due === null && slice.length >= rest) due = slice.start + rest;
        rest -= slice.length;
      }
      return { ...each, elapsed, left: limit - sum([each], each.start, most(each.start, now)), due };
    });
    const variables = { target, filter: { ...inputOf(filter, target), parse: { now: textOf(now) } } };
    const listed: any[] = [];
    for (let page: any = { hasNextPage: true }; page.hasNextPage;) {
      const { nodes, pageInfo } = await api.get(
        `query ($filter: IntervalFilter, $target: Target!, $after: String) {
          intervals(filter: $filter, sort: TIME_LEFT, target: $target, direction: ${isDescending ? "DESC" : "ASC"}, first: 7, after: $after) {
            pageInfo { hasNextPage endCursor } nodes { id name timeLeft(target: $target, asOf: "${textOf(now)}") { nanoseconds } due(target: $target) } } }`,
        { ...variables, after: page.endCursor },
      );
      listed.push(...nodes);
      page = pageInfo;
    }
    const way = isDescending ? -1 : 1;
    const idOf = (name: string) => listed.find((each) => each.name === name)?.id;
    const expected = judged
      .filter((each) => matches(each, filter))
      .sort(
        (a, b) =>
          compare(a.left === null, b.left === null) ||
          way * (compare(a.left, b.left) || compare(idOf(a.name), idOf(b.name))),
      );
    expect(listed).toEqual(
      expected.map(({ name, left, due }) => ({
        id: idOf(name),
        name,
        timeLeft: left === null ? null : exact(left),
        // The model knows the schedule for some weeks only.
        due:
          due === null && isWorking && left !== null
            ? listed.find((each) => each.name === name).due
            : due && textOf(due),
      })),
    );
    const counts = await api.get(
      "query ($filter: IntervalFilter!) { intervalStats { count where(filter: $filter) { count } } }",
      { filter: variables.filter },
    );
    expect(counts).toEqual({ count: all.length, where: { count: expected.length } });
  }

  test("a filter, a sort and a field agree to the nanosecond", () =>
    fc.assert(
      fc.asyncProperty(
        fc.array(zoned, { maxLength: 14, size: "max" }),
        fc.boolean(),
        fc.array(fc.tuple(question, fc.record({ limits, filter, isDescending: fc.boolean() })), {
          minLength: 5,
          maxLength: 5,
        }),
        async (rows, hasFarRows, questions) => {
          const all = await store(api, hasFarRows ? rows : rows.filter(({ span }) => span.every(isNear)));
          for (const [asked, more] of questions) await check(all, { ...asked, ...more });
        },
      ),
      { ...seeded(15), endOnFailure: true },
    ));

  // Starts that lead to a month's end, a skipped hour or a repeated one, and ends on and a hair beside where they lead.
  const lease = fc.record({
    timeZone: fc.constantFrom(...ZONES, "Pacific/Apia", "America/St_Johns"),
    wall: fc.constantFrom(
      "2023-03-10T02:30",
      "2024-02-10T02:30",
      "2023-11-03T01:30",
      "2024-10-03T01:30",
      "2024-01-31T23:45",
      "2024-02-29T00:15",
      "2011-11-30T12:00",
      "2024-03-07T01:45",
      "1883-10-18T12:01",
    ),
    off: fc.constantFrom(0n, 1n, -1n, HOUR, -HOUR, HOUR / 2n),
    isOpen: fc.nat(4),
  });

  test("months and years are counted from each start, in its zone", () =>
    fc.assert(
      fc.asyncProperty(
        fc.array(lease, { minLength: 25, maxLength: 25 }),
        fc.constantFrom("P1M", "P1Y", "P1M1DT1H"),
        time.filter(isNear),
        async (leases, than, now) => {
          const rows = leases.map(({ timeZone, wall, off, isOpen }) => {
            const start = Temporal.PlainDateTime.from(wall).add({ nanoseconds: 7 }).toZonedDateTime(timeZone);
            const landing = start.add(than).epochNanoseconds;
            return { tag: "lease", timeZone, isOpen, landing, span: [start.epochNanoseconds, landing + off] };
          });
          const all = await store(api, rows);
          for (const [field, sign] of [
            ["longerThan", 1],
            ["shorterThan", -1],
          ] as const) {
            const { nodes } = await api.get(
              `{ intervals(sort: NAME, filter: { ${field}: "${than}", parse: { now: "${textOf(now)}" } }) { nodes { name } } }`,
            );
            const expected = all.filter(
              ({ start, end, landing }) => compare(end ?? most(start, now), landing) === sign,
            );
            expect(nodes).toEqual(expected.map(({ name }) => ({ name })));
          }
        },
      ),
      { ...seeded(10), endOnFailure: true },
    ));
});
