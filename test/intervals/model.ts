/** Random intervals and filters, and what each filter should match, worked out the plain way. */
import fc from "fast-check";
import { Temporal } from "temporal-polyfill";

export const nanosOf = (time: string) => Temporal.Instant.from(time).epochNanoseconds;
export const textOf = (nanos: bigint) => Temporal.Instant.fromEpochNanoseconds(nanos).toString();
export const compare = (a: any, b: any) => (a < b ? -1 : a > b ? 1 : 0);
export const least = (a: bigint, b: bigint) => (a < b ? a : b);
export const most = (a: bigint, b: bigint) => (a > b ? a : b);
export const total = (values: bigint[]) => values.reduce((sum, value) => sum + value, 0n);
export const NEVER = 10n ** 30n;

// Few distinct times, on and a hair beside New York's midnights around its 23-hour day, so that edges often meet.
const MIDNIGHT = nanosOf("2024-03-10T05:00:00Z");
export const time = fc.oneof(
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
export const span = fc.tuple(time, time).map((ends) => ends.sort(compare));
const tags = fc.subarray(["red", "blue", "Red"]);
const WORDS = ["École", "école", "100%", "a_b", "axb", "ΟΔΟΣ", "a.b", "Zed"];

export const rows = fc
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
export const filter = fc.record({
  search: sometimes(fc.constantFrom("ÉCO", "%", "_", "a_b", ".", "οδοσ", "e 1", "zED")),
  tags: sometimes(tags),
  ...Object.fromEntries(
    Object.entries({
      text: fc.constantFrom("ecole", "ÉCOLE red", "angSTROM", "%", "οδος", "a_", "％"),
      title: fc.constantFrom("école", "Zed 0", "100%"),
      anyTags: tags,
      withoutTags: tags,
      attributes: fc.constant([{ key: "client", value: "red" }]),
      anyAttributes: fc.subarray(["red", "blue", "Ångström"].map((value) => ({ key: "client", value }))),
      startsIn: span,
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
export const lengthOf = ({ start, end }: any, now: bigint) => (end ?? most(start, now)) - start;
export const HOUR = 3_600_000_000_000n;

function hasLabels(row: any, { text, title, anyTags, withoutTags, attributes, anyAttributes }: any) {
  const words = fold([row.name, row.title, ...row.tags, row.attributes[0]?.value].join(" "));
  return (
    (!text || text.split(" ").every((word: string) => words.includes(fold(word)))) &&
    (!title || title === (row.title ?? row.name)) &&
    (!anyTags || anyTags.some((tag: string) => row.tags.includes(tag))) &&
    !withoutTags?.some((tag: string) => row.tags.includes(tag)) &&
    (!anyAttributes || anyAttributes.some(({ value }: any) => value === row.attributes[0]?.value)) &&
    (!attributes || row.attributes[0]?.value === attributes[0].value)
  );
}

export function matching(all: any[], filter: any) {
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
      (!filter.startsIn || (row.start >= filter.startsIn[0] && row.start < filter.startsIn[1])) &&
      (!containedIn || (row.start >= containedIn[0] && end <= containedIn[1])) &&
      (contains === undefined || (row.start <= contains && contains < end))
    );
  });
}

export function inputOf({ overlaps, containedIn, contains, now, ...rest }: any) {
  const range = (ends?: bigint[]) => ends?.map(textOf).join("/");
  return {
    ...rest,
    longerThan: rest.longerThan?.toString().concat("h"),
    shorterThan: rest.shorterThan?.toString().concat("h"),
    overlaps: range(overlaps),
    containedIn: range(containedIn),
    startsIn: range(rest.startsIn),
    contains: contains && textOf(contains),
    parse: { now: textOf(now) },
  };
}

export const counted = (all: any[], now: bigint) =>
  all.map(({ start, end }) => ({ start, end: end ?? most(start, now) }));

/** New York's 23:00 to 04:00 and 09:00 to 17:00, on the days around its 23-hour one. */
export const HOURS = { hours: "daily 23:00-04:00, 09:00-17:00", timeZone: "America/New_York" };
export const WORKING = Array.from({ length: 45 }, (_, day) =>
  Temporal.PlainDate.from("2024-02-28").add({ days: day }),
).flatMap((date) =>
  [
    [9, 17],
    [23, 28],
  ].map((hours) => {
    const [start, end] = hours.map(
      (count) =>
        date.toPlainDateTime().add({ hours: count }).toZonedDateTime(HOURS.timeZone).epochNanoseconds,
    );
    return { start, end };
  }),
);
