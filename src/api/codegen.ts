/** Settings for GraphQL Code Generator, exported as timediff-api/codegen. */
export const scalars = {
  TimeInput: { input: "string | number", output: "string" },
  RangeInput: { input: "string | number", output: "string" },
  DurationInput: "string",
  Instant: "string",
  BigInt: "string",
  SafeInt: "number",
};
