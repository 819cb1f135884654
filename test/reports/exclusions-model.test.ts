import fc from "fast-check";
import { HOUR, HOURS, NEVER, WORKING, most, nanosOf, span, textOf, total } from "../intervals/model";
import { seeded } from "../support/arbitraries";
import { describeOnBoth } from "../support/databases";
import { useService } from "../support/service";
import {
  FIGURES,
  exact,
  figuresIn,
  hasSchedule,
  inputOf,
  modelOf,
  question,
  ranked,
  row,
  share,
  store,
} from "./model";

describeOnBoth("exclusions against the model", (kind) => {
  const api = useService(kind);

  function forAll(extra: fc.Arbitrary<any>, check: (all: any[], asked: any) => Promise<void>) {
    const property = fc.asyncProperty(
      fc.array(row, { maxLength: 16, size: "max" }),
      fc.array(fc.tuple(question, extra), { minLength: 6, maxLength: 6 }),
      async (rows, questions) => {
        const all = await store(api, rows);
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
      const model = modelOf(all, except, now, isWorking ? WORKING : undefined);
      const { lengthOf, figuresOf } = figuresIn(model, now, during);
      const rows = model.counted.filter(
        ({ start, end }) => !during || (start < during[1] && (end ?? NEVER) > during[0]),
      );
      const range = JSON.stringify(during && during.map(textOf).join("/"));
      const groups = `groups(by: ATTRIBUTE, attribute: "${by}", first: 2, skip: ${skip}) { key stats { ${FIGURES} } }`;
      expect(await ask(`intervalStats(during: ${range}) { ${FIGURES} ${groups} }`, asked, isWorking)).toEqual(
        {
          ...figuresOf(rows),
          groups: ranked(rows, by, (some) => total(some.map(lengthOf)))
            .slice(skip, skip + 2)
            .map((group) => ({ key: group.key, stats: figuresOf(group.rows) })),
        },
      );
    }));

  test("buckets, cut or by start, with their groups' coverage", () =>
    forAll(
      fc.record({ byStart: fc.nat(2), period: fc.constantFrom("DAY", "HOUR, step: 8") }),
      async (all, asked) => {
        const { except, now, by, period } = asked;
        const byStart = asked.byStart === 0;
        const isWorking = asked.isWorking && !byStart;
        const { counted, slices, sum, covered } = modelOf(all, except, now, isWorking ? WORKING : undefined);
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
        const { counted, isPaused, slices, sum } = modelOf(
          all,
          except,
          NEVER,
          isWorking ? WORKING : undefined,
        );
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
