/** Cuts a calendar into its components, so that ical.js reads one at a time and memory stays flat. */
import ICAL from "ical.js";
import { TimediffError, badInput } from "../../time/errors";
import { overLimit } from "../../time/limits";
import type { TextFile } from "../text/decode";

/** As jCal has it. */
export type Property = [
  name: string,
  parameters: Record<string, string | undefined>,
  type: string,
  ...values: unknown[],
];
type Parsed = [name: string, properties: Property[], components: Parsed[]];

const MAX_COMPONENT_LENGTH = 4_000_000;

// The library would change the case of a rule, drop what it does not know, and take a bare date for a broken time.
const { property: designs } = ICAL.design.icalendar as { property: Record<string, object> };
for (const name of ["rrule", "dtstart", "dtend", "exdate", "rdate", "recurrence-id"])
  designs[name] = { defaultType: "unknown" };

export class Component {
  constructor(private readonly parsed: Parsed) {}

  all(name: string): Property[] {
    return this.parsed[1].filter((property) => property[0] === name);
  }

  text(name: string): string | undefined {
    const value = this.all(name)[0]?.[3];
    return typeof value === "string" || typeof value === "number" ? String(value) : undefined;
  }

  get children(): Component[] {
    return this.parsed[2].map((child) => new Component(child));
  }
}

export interface Block {
  /** Such as VEVENT. A line of the calendar itself has the kind VCALENDAR. */
  readonly kind: string;
  readonly line: number;
  readonly text: string;
}

export function parseBlock({ text }: Block): Component {
  try {
    // The values themselves show whether they are dates.
    return new Component(
      ICAL.parse(text.replace(/;VALUE=(?:DATE(?:-TIME)?|PERIOD)(?=[;:])/gi, "")) as Parsed,
    );
  } catch (error) {
    throw error instanceof TimediffError
      ? error
      : badInput(`The event cannot be read: ${(error as Error).message.slice(0, 100)}.`);
  }
}

/** The blocks in each piece of the file. */
export function* blocksOf(file: TextFile): Iterable<Block[]> {
  let [rest, line, isWhole] = ["", 0, false];
  let open: { kind: string; line: number; text: string } | undefined;
  const take = (lines: string[]): Block[] =>
    lines.flatMap((text) => {
      line++;
      const [, edge, kind = ""] =
        /^(BEGIN|END):([\w-]+)\s*$/i.exec(text)?.map((part) => part.toUpperCase()) ?? [];
      if (kind === "VCALENDAR") isWhole = edge === "END" && !open;
      else if (!open && edge === "BEGIN") open = { kind, line, text: "" };
      if (!open) return [{ kind: "VCALENDAR", line, text }];
      open.text += `${text}\r\n`;
      const block = open;
      if (edge !== "END" || kind !== block.kind) return [];
      open = undefined;
      return [block];
    });
  for (const piece of file.pieces()) {
    const lines = (rest + piece).split(/\r*\n|\r(?=[^\r\n])/);
    rest = lines.pop()!;
    if (rest.length + (open?.text.length ?? 0) > MAX_COMPONENT_LENGTH)
      throw overLimit(`The event at line ${open?.line ?? line} is over 4 MB.`);
    yield take(lines);
  }
  yield take([rest]);
  if (!isWhole)
    throw badInput("The calendar is cut short: it does not end with END:VCALENDAR. Export it again.");
}
