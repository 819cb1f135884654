/** What iCalendar has no place for. The export adds it to each event, so that the event imports back the same. */
import { z } from "zod";

export const EXACT_PROPERTY = "x-timediff-exact";

const EXACT = z.object({
  name: z.string(),
  start: z.iso.datetime(),
  end: z.iso.datetime().nullable(),
  timeZone: z.string(),
  attributes: z.array(z.object({ key: z.string(), value: z.string() })).readonly(),
  /** These three only where they hold a character that a calendar cannot. */
  title: z.string().optional(),
  description: z.string().optional(),
  tags: z.array(z.string()).optional(),
});

export type Exact = z.infer<typeof EXACT>;

export function writeExact(exact: Exact): string {
  return Buffer.from(JSON.stringify(exact)).toString("base64url");
}

export function readExact(value: unknown): Exact | undefined {
  try {
    return typeof value === "string"
      ? EXACT.parse(JSON.parse(Buffer.from(value, "base64url").toString()))
      : undefined;
  } catch {
    return undefined;
  }
}

/** A calendar's text has one kind of line end, and no other control character but the tab. */
export function calendarText(text: string): string {
  return text.replace(/\r\n?/g, "\n").replace(/[^\t\n -~\x80-\uffff]/g, " ");
}
