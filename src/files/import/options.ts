import type { Existing } from "../../intervals/saving";
import type { ParseOptions } from "../../parse/options";

export const FIELDS = [
  "name",
  "title",
  "start",
  "end",
  "duration",
  "tags",
  "description",
  "timeZone",
] as const;
export type Field = (typeof FIELDS)[number];

export const DURATION_UNITS = ["HOURS", "MINUTES", "SECONDS", "MILLISECONDS"] as const;
export type DurationUnit = (typeof DURATION_UNITS)[number];

export interface ImportOptions extends Pick<
  ParseOptions,
  "dateOrder" | "numbers" | "inclusiveEnd" | "locale"
> {
  /** For rows that have no time zone of their own. */
  timeZone?: string;
  encoding?: string;
  dryRun?: boolean;
  /** The headers that the caller gives for a field. An empty list says that it has none. */
  columns: Partial<Record<Field, string[]>>;
  durationUnit?: DurationUnit;
  existing?: Existing;
  invalidRows?: "REFUSE" | "SKIP";
  /** `all`, `none`, or headers. */
  attributes?: string[];
  tags: string[];
  sheet?: string;
  during?: string;
}
