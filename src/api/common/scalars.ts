import { GraphQLScalarType, Kind } from "graphql";
import { badInput } from "../../base/errors";

/** Inputs pass through as they are: reading one needs the zone and the options, which only the resolver has. */
function textInput(name: string, description: string, takesNumbers: boolean): GraphQLScalarType {
  const refuse = (): never => {
    throw badInput(`A ${name} is a string${takesNumbers ? " or a number" : ""}.`);
  };
  return new GraphQLScalarType({
    name,
    description,
    parseValue: (value) =>
      typeof value === "string" || (takesNumbers && typeof value === "number") ? value : refuse(),
    // A number in the query's text stays text, so it keeps every digit.
    parseLiteral: (node) =>
      node.kind === Kind.STRING || (takesNumbers && (node.kind === Kind.INT || node.kind === Kind.FLOAT))
        ? node.value
        : refuse(),
  });
}

export const TimeInputScalar = textInput(
  "TimeInput",
  "A time, as a string or a number: `2024-03-10T09:30:00Z`, `2024-Q1`, `Fri, 09 Aug 2013 19:39:39 GMT`, `oct 7, 1970`, " +
    "`1717852417`, `now-7d/d`, `start+90d`, `next monday at 10pm`. It is understood whole or refused. " +
    "The `time` query shows how one is read.",
  true,
);

export const RangeInputScalar = textInput(
  "RangeInput",
  "A half-open range: `last week`, `2024-W05`, `2024-01-01/P1M`, `from 3 feb 2022 to 6 oct 2022`. " +
    "The `range` query shows how one is read.",
  true,
);

export const DurationInputScalar = textInput(
  "DurationInput",
  "A length: `P1Y2M`, `1h30m`, `1.5 days`, `-3w`. `M` is a month and `m` a minute.",
  false,
);

export const InstantScalar = new GraphQLScalarType({
  name: "Instant",
  description:
    "RFC 3339 in UTC, to the nanosecond, with the fraction's trailing zeros dropped: `2017-01-15T01:30:15.01Z`.",
  serialize: String,
});

export const SafeIntScalar = new GraphQLScalarType({
  name: "SafeInt",
  description: "A JSON number that is a whole number below 2^53.",
  serialize(value) {
    if (Number.isSafeInteger(value)) return value;
    throw new RangeError(`${String(value)} is not a safe integer.`);
  },
});

export const BigIntScalar = new GraphQLScalarType({
  name: "BigInt",
  description: "A whole number of any size, always sent as a decimal string.",
  serialize: String,
});
