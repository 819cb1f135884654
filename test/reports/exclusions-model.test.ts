/** Exclusions against a plain model, which cuts time at every edge and asks of each slice whom it counts for. */
import fc from "fast-check";
import {
  HOUR,
  HOURS,
  NEVER,
  WORKING,
  compare,
  least,
  most,
  nanosOf,
  span,
  textOf,
  time,
  total,
} from "../intervals/model";
import { seeded } from "../support/arbitraries";
import { describeOnBoth } from "../support/databases";
import { useService } from "../support/service";

const row = fc.record({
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
const question = fc.record({
  except: fc.array(exclusion, { maxLength: 3 }),
  now: time,
  isWorking: fc.boolean(),
  by: fc.constantFrom("user", "client"),
});

const exact = (nanos: bigint) => ({ nanoseconds: String(nanos) });
const share = (part: bigint, whole: bigint) =>
  whole > 0n ? expect.closeTo(Number(part) / Number(whole), 12) : null;
const hasSchedule = (...times: bigint[]) =>
  times.every((each) => each > WORKING[0].start && each < WORKING.at(-1)!.end);
const inputOf = (except: any[]) =>
  except.map(({ tag, sameAttribute }) => ({ filter: { tags: [tag] }, sameAttribute }));

/** `closing` is where an open exclusion ends. */
function modelOf(all: any[], except: any[], closing: bigint, isWorking: boolean) {
  const covers = ({ start, end }: any, at: bigint) => start <= at && at < (end ?? closing);
  const isPaused = (each: any, at: bigint) =>
    except.some(({ tag, sameAttribute: key }) =>
      all.some(
        (pause) =>
          pause.tag === tag && covers(pause, at) && (!key || (each[key] && each[key] === pause[key])),
      ),
    );
  const edges = [...all, ...(isWorking ? WORKING : [])].flatMap(({ start, end }) => [start, end ?? closing]);
  const slices = (from: bigint, to: bigint) => {
    const cuts = [...new Set([from, to, ...edges.filter((edge) => edge > from && edge < to)])].sort(compare);
    return cuts.slice(1).map((end, index) => {
      const start = cuts[index];
      const isWorked = !isWorking || WORKING.some((period) => covers(period, start));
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

function ranked(some: any[], by: string, sumOf: (rows: any[]) => bigint) {
  return [...new Set(some.map((each) => each[by]))]
    .map((key) => ({ key: key ?? null, rows: some.filter((each) => each[by] === key) }))
    .map((group) => ({ ...group, sum: sumOf(group.rows) }))
    .sort((a, b) => compare(b.sum, a.sum) || compare(a.key ?? "\uffff", b.key ?? "\uffff"));
}

describeOnBoth("exclusions against the model", (kind) => {
  const api = useService(kind);

  function forAll(extra: fc.Arbitrary<any>, check: (all: any[], asked: any) => Promise<void>) {
    const property = fc.asyncProperty(
      fc.array(row, { maxLength: 16, size: "max" }),
      fc.array(fc.tuple(question, extra), { minLength: 6, maxLength: 6 }),
      async (rows, questions) => {
        await api.clear();
        const all = rows.map(({ span, isOpen, ...rest }, index) => ({
          ...rest,
          name: `n${10 + index}`,
          start: span[0],
          end: isOpen === 0 ? null : span[1],
        }));
        await api.save(
          all.map(({ name, start, end, tag, user, client }) => ({
            name,
            start: textOf(start),
            end: end && textOf(end),
            tags: [tag],
            attributes: Object.entries({ user, client }).flatMap(([key, value]) =>
              value ? [{ key, value }] : [],
            ),
          })),
        );
        for (const [asked, more] of questions) await check(all, { ...asked, ...more });
      },
    );
    return fc.assert(property, { ...seeded(15), endOnFailure: true });
  }

  const ask = (field: string, { except, now }: any, isWorking: boolean) =>
    api.get(
      `query ($except: [Exclusion!], $parse: ParseOptions, $schedule: WorkSchedule) { ${field.replace("(", "(except: $except, parse: $parse, schedule: $schedule, ")} }`,
      {
        except: inputOf(except),
        parse: { now: textOf(now) },
        schedule: isWorking ? HOURS : null,
      },
    );

  test("totals, gaps, peaks and pages of groups", () =>
    forAll(fc.record({ during: fc.option(span, { freq: 4 }), skip: fc.nat(1) }), async (all, asked) => {
      const { except, now, by, during, skip } = asked;
      const isWorking = asked.isWorking && !!during && hasSchedule(...during);
      const { counted, slices, running, sum, covered } = modelOf(all, except, now, isWorking);
      const cut = (at: bigint) => (during ? least(most(at, during[0]), during[1]) : at);
      const endsOf = ({ start, end }: any): [bigint, bigint] => [cut(start), cut(end ?? most(start, now))];
      const lengthOf = (each: any) => sum([each], ...endsOf(each));
      const statsOf = (some: any[]) => {
        const ends = some.flatMap(endsOf).sort(compare);
        const [from, to] = during ?? [ends[0] ?? 0n, ends.at(-1) ?? 0n];
        const gaps: bigint[][] = [];
        let peak = null;
        for (const { start, end, length } of slices(from, to)) {
          const count = running(some, start);
          if (count > (peak?.count ?? 0)) peak = { count, at: textOf(start) };
          if (count === 0 && length > 0n)
            gaps.push([gaps.at(-1)?.[1] === start ? gaps.pop()![0] : start, end]);
        }
        return {
          count: some.length,
          span: some.length > 0 ? { start: textOf(ends[0]), end: textOf(ends.at(-1)!) } : null,
          sum: exact(total(some.map(lengthOf))),
          rounded: exact(total(some.map((each) => ((lengthOf(each) + HOUR - 1n) / HOUR) * HOUR))),
          min: some.length > 0 ? exact(some.map(lengthOf).reduce(least)) : null,
          covered: exact(covered(some, from, to)),
          coverage:
            during && share(covered(some, from, to), total(slices(from, to).map(({ length }) => length))),
          peak,
          gaps: gaps.map(([start, end]) => ({ start: textOf(start), end: textOf(end) })),
          groupCount: new Set(some.map(({ client }) => client)).size,
        };
      };
      const fields = `count span { start end } sum { nanoseconds } rounded: sum(roundEach: "1h") { nanoseconds } min { nanoseconds }
        covered { nanoseconds } coverage peak { count at } gaps { start end } groupCount(by: ATTRIBUTE, attribute: "client")`;
      const rows = counted.filter(
        ({ start, end }) => !during || (start < during[1] && (end ?? NEVER) > during[0]),
      );
      const range = JSON.stringify(during && during.map(textOf).join("/"));
      const groups = `groups(by: ATTRIBUTE, attribute: "${by}", first: 2, skip: ${skip}) { key stats { ${fields} } }`;
      expect(await ask(`intervalStats(during: ${range}) { ${fields} ${groups} }`, asked, isWorking)).toEqual({
        ...statsOf(rows),
        groups: ranked(rows, by, (some) => total(some.map(lengthOf)))
          .slice(skip, skip + 2)
          .map((group) => ({ key: group.key, stats: statsOf(group.rows) })),
      });
    }));

  test("buckets, cut or by start, with their groups' coverage", () =>
    forAll(
      fc.record({ byStart: fc.nat(2), period: fc.constantFrom("DAY", "HOUR, step: 8") }),
      async (all, asked) => {
        const { except, now, by, period } = asked;
        const byStart = asked.byStart === 0;
        const isWorking = asked.isWorking && !byStart;
        const { counted, slices, sum, covered } = modelOf(all, except, now, isWorking);
        const fields = "count sum { nanoseconds } covered { nanoseconds } coverage";
        const buckets = await ask(
          `intervalBuckets(during: "2024-03-08/2024-03-12", by: ${period}, timeZone: "America/New_York", byStart: ${byStart}) {
          start end ${fields} groups(by: ATTRIBUTE, attribute: "${by}", first: 2) { key ${fields} } }`,
          asked,
          isWorking,
        );
        const within = (start: string, end: string) => {
          const [from, to] = [nanosOf(start), nanosOf(end)];
          const [first, last] = byStart ? [-NEVER, NEVER] : [from, to];
          const rows = counted.filter((each) =>
            byStart
              ? each.start >= from && each.start < to
              : each.start < to && (each.end ?? now) > from && each.start <= (each.end ?? now),
          );
          const totalsOf = (some: any[]) => ({
            count: some.length,
            sum: exact(sum(some, first, last)),
            covered: exact(covered(some, first, last)),
            coverage: byStart
              ? null
              : share(covered(some, from, to), total(slices(from, to).map(({ length }) => length))),
          });
          return { rows, totalsOf, groups: ranked(rows, by, (some) => sum(some, first, last)) };
        };
        const top = within(buckets[0].start, buckets.at(-1).end).groups.slice(0, 2);
        expect(buckets).toEqual(
          buckets.map(({ start, end }: any) => {
            const { rows, totalsOf, groups } = within(start, end);
            const shown = groups.filter(({ key, sum }) => sum > 0n && top.some((group) => group.key === key));
            return {
              start,
              end,
              ...totalsOf(rows),
              groups: shown.map(({ key, rows }) => ({ key, ...totalsOf(rows) })),
            };
          }),
        );
      },
    ));

  test("counted and dueAfter", () =>
    forAll(
      fc.record({ length: fc.constantFrom(1n, 2n * HOUR, 5n * HOUR, 24n * HOUR) }),
      async (all, asked) => {
        const { except, now, length } = asked;
        const isWorking = asked.isWorking && hasSchedule(now);
        const { counted, isPaused, slices, sum } = modelOf(all, except, NEVER, isWorking);
        const dueOf = (each: any) => {
          let left = length;
          for (const slice of slices(each.start, NEVER).filter(({ start }) => !isPaused(each, start))) {
            if (slice.length >= left) return slice.start + left;
            left -= slice.length;
          }
          return null;
        };
        // The model knows the schedule for some weeks only.
        const known = all.filter((each) => !isWorking || (hasSchedule(each.start) && dueOf(each)));
        const { nodes } = await api.get(
          `query ($except: [Exclusion!], $schedule: WorkSchedule, $now: TimeInput, $length: DurationInput!) { intervals(sort: NAME, filter: { startsIn: "${isWorking ? "2024" : "0001/9999"}" }) { nodes {
          name counted(schedule: $schedule, except: $except, asOf: $now) { nanoseconds }
          dueAfter(duration: $length, schedule: $schedule, except: $except) } } }`,
          {
            except: inputOf(except),
            schedule: isWorking ? HOURS : null,
            now: textOf(now),
            length: `${length}ns`,
          },
        );
        expect(nodes.filter(({ name }: any) => known.some((each) => each.name === name))).toEqual(
          known.map((each) => {
            const due = counted.includes(each) ? dueOf(each) : null;
            const elapsed = counted.includes(each) ? sum([each], each.start, most(each.start, now)) : 0n;
            return { name: each.name, counted: exact(elapsed), dueAfter: due && textOf(due) };
          }),
        );
      },
    ));
});
