/** A plain model of counted time, which cuts time at every edge and asks of each slice whom it counts for. */
import fc from "fast-check";
import { HOUR, WORKING, compare, least, most, span, textOf, time, total } from "../intervals/model";
import type { TestService } from "../support/service";

export const row = fc.record({
  span,
  isOpen: fc.nat(5),
  tag: fc.constantFrom("work", "work", "work", "pause", "pause", "leave"),
  user: fc.constantFrom("u1", "u1", "u2", undefined),
  client: fc.constantFrom("a", 'b"', undefined),
});
const exclusion = fc.record({
  tag: fc.constantFrom("pause", "leave"),
  sameAttribute: fc.constantFrom("user", "user", "client", undefined),
});
export const question = fc.record({
  except: fc.array(exclusion, { maxLength: 3 }),
  now: time,
  isWorking: fc.boolean(),
  by: fc.constantFrom("user", "client"),
});

export const exact = (nanos: bigint) => ({ nanoseconds: String(nanos) });
export const share = (part: bigint, whole: bigint) =>
  whole > 0n ? expect.closeTo(Number(part) / Number(whole), 12) : null;
export const hasSchedule = (...times: bigint[]) =>
  times.every((each) => each > WORKING[0].start && each < WORKING.at(-1)!.end);
export const inputOf = (except: any[]) =>
  except.map(({ tag, sameAttribute }) => ({ filter: { tags: [tag] }, sameAttribute }));

/** `closing` is where an open exclusion ends. */
export function modelOf(
  all: any[],
  except: any[],
  closing: bigint,
  working?: { start: bigint; end: bigint }[],
) {
  const covers = ({ start, end }: any, at: bigint) => start <= at && at < (end ?? closing);
  const isPaused = (each: any, at: bigint) =>
    except.some(({ tag, sameAttribute: key }) =>
      all.some(
        (pause) =>
          pause.tag === tag && covers(pause, at) && (!key || (each[key] && each[key] === pause[key])),
      ),
    );
  const edges = [...all, ...(working ?? [])].flatMap(({ start, end }) => [start, end ?? closing]);
  const slices = (from: bigint, to: bigint) => {
    const cuts = [...new Set([from, to, ...edges.filter((edge) => edge > from && edge < to)])].sort(compare);
    return cuts.slice(1).map((end, index) => {
      const start = cuts[index];
      const isWorked = !working || working.some((period) => covers(period, start));
      return { start, end, length: isWorked ? end - start : 0n };
    });
  };
  const running = (some: any[], at: bigint) =>
    some.filter((each) => covers(each, at) && !isPaused(each, at)).length;
  const timeOf = (some: any[], from: bigint, to: bigint, weigh = (count: number) => count) =>
    total(slices(from, to).map(({ start, length }) => length * BigInt(weigh(running(some, start)))));
  return {
    counted: all.filter(({ tag }) => !except.some((each) => each.tag === tag)),
    isPaused,
    slices,
    running,
    sum: timeOf,
    covered: (some: any[], from: bigint, to: bigint) => timeOf(some, from, to, Math.sign),
  };
}

export function ranked(some: any[], by: string, sumOf: (rows: any[]) => bigint) {
  return [...new Set(some.map((each) => each[by]))]
    .map((key) => ({ key: key ?? null, rows: some.filter((each) => each[by] === key) }))
    .map((group) => ({ ...group, sum: sumOf(group.rows) }))
    .sort((a, b) => compare(b.sum, a.sum) || compare(a.key ?? "\uffff", b.key ?? "\uffff"));
}

/** Replaces what is stored with these rows, and gives them as the model takes them. */
export async function store(api: TestService, rows: any[]) {
  await api.clear();
  const all = rows.map(({ span, isOpen, ...rest }, index) => ({
    ...rest,
    name: `n${10 + index}`,
    start: span[0],
    end: isOpen === 0 ? null : span[1],
  }));
  await api.save(
    all.map(({ name, start, end, tag, user, client, rate, timeZone }) => ({
      name,
      start: textOf(start),
      end: end && textOf(end),
      timeZone,
      tags: [tag],
      attributes: Object.entries({ user, client, rate }).flatMap(([key, value]) =>
        value ? [{ key, value }] : [],
      ),
    })),
  );
  return all;
}

export const FIGURES = `count span { start end } sum { nanoseconds } rounded: sum(roundEach: "1h") { nanoseconds } min { nanoseconds }
  covered { nanoseconds } coverage peak { count at } gaps { start end } groupCount(by: ATTRIBUTE, attribute: "client")`;

/** A row's length, and the FIGURES of some rows, cut to a range if there is one. */
export function figuresIn({ slices, running, sum, covered }: any, now: bigint, during?: bigint[] | null) {
  const cut = (at: bigint) => (during ? least(most(at, during[0]), during[1]) : at);
  const endsOf = ({ start, end }: any): [bigint, bigint] => [cut(start), cut(end ?? most(start, now))];
  const lengthOf = (each: any): bigint => sum([each], ...endsOf(each));
  const figuresOf = (some: any[]) => {
    const ends = some.flatMap(endsOf).sort(compare);
    const [from, to] = during ?? [ends[0] ?? 0n, ends.at(-1) ?? 0n];
    const gaps: bigint[][] = [];
    let peak = null;
    for (const { start, end, length } of slices(from, to)) {
      const count = running(some, start);
      if (count > (peak?.count ?? 0)) peak = { count, at: textOf(start) };
      if (count === 0 && length > 0n) gaps.push([gaps.at(-1)?.[1] === start ? gaps.pop()![0] : start, end]);
    }
    return {
      count: some.length,
      span: some.length > 0 ? { start: textOf(ends[0]), end: textOf(ends.at(-1)!) } : null,
      sum: exact(total(some.map(lengthOf))),
      rounded: exact(total(some.map((each) => ((lengthOf(each) + HOUR - 1n) / HOUR) * HOUR))),
      min: some.length > 0 ? exact(some.map(lengthOf).reduce(least)) : null,
      covered: exact(covered(some, from, to)),
      coverage: during
        ? share(covered(some, from, to), total(slices(from, to).map(({ length }: any) => length)))
        : null,
      peak,
      gaps: gaps.map(([start, end]) => ({ start: textOf(start), end: textOf(end) })),
      groupCount: new Set(some.map(({ client }) => client)).size,
    };
  };
  return { lengthOf, figuresOf };
}
