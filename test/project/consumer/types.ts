import { type DateDiff, diff } from "timediff-api";
import { scalars } from "timediff-api/codegen";

const year: DateDiff = diff({ start: "2024", end: new Date(), units: ["DAYS"] });
export const nanoseconds: bigint | null = year.nanoseconds;
export const instant: string = scalars.Instant;

// @ts-expect-error: there is no such unit.
diff({ start: "2024", end: "2025", units: ["FORTNIGHTS"] });
