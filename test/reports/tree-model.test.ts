/** Random trees of groups, periods and `where`, with every figure at every level, against the model. */
import fc from "fast-check";
import { Temporal } from "temporal-polyfill";
import { HOUR, HOURS, NEVER, WORKING, most, span, textOf, total } from "../intervals/model";
import { seeded } from "../support/arbitraries";
import { describeOnBoth } from "../support/databases";
import { useService } from "../support/service";
import { FIGURES, figuresIn, hasSchedule, inputOf, modelOf, question, ranked, row, store } from "./model";

const RATES: Record<string, bigint> = { "95.50": 95_500n, "-0.125": -125n, "7": 7000n };
const priced = fc
  .tuple(row, fc.constantFrom(...Object.keys(RATES), "1e3", undefined))
  .map(([each, rate]) => ({ ...each, rate }));
const AMOUNT = 'amount(rate: "rate", roundEach: "15m") { value unpriced }';

const by = fc.constantFrom("user", "client");
const split = fc.oneof(
  fc.record({ kind: fc.constant("largest"), by }),
  fc.record({ kind: fc.constant("listed"), by, keys: fc.shuffledSubarray(["u1", "u2", "a", "nobody"]) }),
  fc.record({ kind: fc.constant("where"), user: fc.constantFrom("u1", "u2"), isNot: fc.boolean() }),
  {
    weight: 3,
    arbitrary: fc.record({
      kind: fc.constant("periods"),
      unit: fc.constantFrom("DAY", "DAY", "WEEK"),
      byStart: fc.constantFrom(false, false, true),
    }),
  },
);
// The count and the sum have a statement of their own.
const tree = fc.record({
  splits: fc.array(split, { minLength: 1, maxLength: 3 }),
  during: span.filter(([start, end]) => hasSchedule(start, end) && start < end && end - start < 200n * HOUR),
  isBrief: fc.boolean(),
});

function queryOf([first, ...rest]: any[], fields: string): string {
  if (!first) return fields;
  const inner = queryOf(rest, fields);
  const { kind, by, keys, unit, byStart, user, isNot } = first;
  if (kind === "periods")
    return `${fields} parts: periods(by: ${unit}, byStart: ${byStart}) { range { start end } stats { ${inner} } }`;
  const filter = `{ attributes: { key: "user", value: "${user}" } }`;
  if (kind === "where")
    return `${fields} part: where(filter: ${isNot ? `{ not: ${filter} }` : filter}) { ${inner} }`;
  const choice = keys ? `keys: ${JSON.stringify(keys)}` : "first: 2";
  return `${fields} parts: groups(by: ATTRIBUTE, attribute: "${by}", ${choice}) { key stats { ${inner} } }`;
}

function periodsIn([from, to]: bigint[], unit: string) {
  const days = Array.from({ length: 60 }, (_, day) =>
    Temporal.PlainDate.from("2024-02-26").add({ days: day }),
  );
  const edges = days
    .filter(({ dayOfWeek }) => unit === "DAY" || dayOfWeek === 1)
    .map((date) => date.toZonedDateTime(HOURS.timeZone).epochNanoseconds)
    .filter((edge) => edge > from && edge < to);
  return [from, ...edges].map((start, index) => [start, edges[index] ?? to]);
}

/** Which intervals are in the whole report's range, and in a period. */
const IS_IN = {
  whole: ({ start, end }: any, [from, to]: bigint[]) => start < to && (end ?? NEVER) > from,
  cut: ({ start, end }: any, [from, to]: bigint[], now: bigint) =>
    start < to && (end ?? now) > from && start <= (end ?? now),
  byStart: ({ start }: any, [from, to]: bigint[]) => start >= from && start < to,
};

function amountOf(rows: any[], lengthOf: (row: any) => bigint) {
  const known = rows.filter(({ rate }) => rate in RATES);
  const quarters = (each: any) => (lengthOf(each) + HOUR / 4n - 1n) / (HOUR / 4n);
  // In fortieths of a cent.
  const exact = total(known.map((each) => quarters(each) * RATES[each.rate]));
  const cents = (most(exact, -exact) + 20n) / 40n;
  const value = `${exact < 0n && cents > 0n ? "-" : ""}${cents / 100n}.${String(cents % 100n).padStart(2, "0")}`;
  return { value, unpriced: rows.length - known.length };
}

describeOnBoth("the report tree against the model", (kind) => {
  const api = useService(kind);

  async function check(all: any[], { except, now, splits, during, isBrief, ...asked }: any) {
    const isWorking =
      asked.isWorking && hasSchedule(now, ...all.map(({ start, end }) => end ?? most(start, now)));
    const model = modelOf(all, except, now, isWorking ? WORKING : undefined);

    /** `pool` has the rows of this group at any time. */
    function expected(
      pool: any[],
      range: bigint[],
      kind: keyof typeof IS_IN,
      [first, ...rest]: any[],
    ): object {
      const rows = pool.filter((each) => IS_IN[kind](each, range, now));
      const { lengthOf, figuresOf } = figuresIn(model, now, kind === "byStart" ? null : range);
      const figures = { ...figuresOf(rows), amount: amountOf(rows, lengthOf) };
      const own = isBrief ? { count: figures.count, sum: figures.sum } : figures;
      const inner = (isPicked: (each: any) => boolean) => expected(pool.filter(isPicked), range, kind, rest);
      if (!first) return own;
      if (first.kind === "where")
        return { ...own, part: inner(({ user }) => (user === first.user) !== first.isNot) };
      if (first.kind === "periods") {
        const parts = periodsIn(range, first.unit).map((period) => ({
          range: { start: textOf(period[0]), end: textOf(period[1]) },
          stats: expected(pool, period, kind === "byStart" || first.byStart ? "byStart" : "cut", rest),
        }));
        return { ...own, parts };
      }
      const largest = ranked(rows, first.by, (some) => total(some.map(lengthOf))).slice(0, 2);
      const keys: (string | null)[] = first.keys ?? largest.map(({ key }) => key);
      return {
        ...own,
        parts: keys.map((key) => ({ key, stats: inner((each) => (each[first.by] ?? null) === key) })),
      };
    }

    const fields = isBrief ? "count sum { nanoseconds }" : `${FIGURES} ${AMOUNT}`;
    const answer = await api.get(
      `query ($except: [Exclusion!], $parse: ParseOptions, $schedule: WorkSchedule) {
        intervalStats(during: "${during.map(textOf).join("/")}", timeZone: "${HOURS.timeZone}", except: $except, parse: $parse, schedule: $schedule) {
          ${queryOf(splits, fields)} } }`,
      { except: inputOf(except), parse: { now: textOf(now) }, schedule: isWorking ? HOURS : null },
    );
    expect(answer).toEqual(expected(model.counted, during, "whole", splits));
  }

  test("groups, periods and where nest in any order", () =>
    fc.assert(
      fc.asyncProperty(
        fc.array(priced, { maxLength: 14, size: "max" }),
        fc.array(fc.tuple(question, tree), { minLength: 4, maxLength: 4 }),
        async (rows, questions) => {
          const all = await store(api, rows);
          for (const [asked, more] of questions)
            await check(all, { ...asked, ...more, except: asked.except.slice(0, 2) });
        },
      ),
      { ...seeded(15), endOnFailure: true },
    ));
});
