/** Cuts an unfolded calendar into its components. ical.js reads a line only when it is needed. */
import ICAL from "ical.js";
import { badInput, quote } from "../../base/errors";
import { overLimit } from "../../base/limits";
import type { TextFile } from "../text/decode";

const MAX_COMPONENT_LENGTH = 16_000_000;
const MAX_DEPTH = 10;

/** The values of a line, with their escapes taken off. */
function valuesOf(line: string): string[] {
  try {
    return (ICAL.parse.property(line) as unknown[]).slice(3).map(String);
  } catch {
    throw badInput(`The line ${quote(line)} cannot be read.`);
  }
}

export class Component {
  readonly children: Component[] = [];
  private readonly lines = new Map<string, string[]>();
  private latest: string[] | undefined;

  constructor(
    /** Such as VEVENT. */
    readonly kind: string,
    readonly line: number,
    /** Which of the file's VCALENDARs it is in. */
    readonly calendar: number,
  ) {}

  add(line: string): void {
    const name = /^[\w-]+(?=[;:])/.exec(line)?.[0].toLowerCase();
    // Some programs leave the line breaks of a text as they are.
    if (name === undefined) return void this.latest?.push(`${this.latest.pop()}\\n${line}`);
    if (!this.lines.has(name)) this.lines.set(name, []);
    (this.latest = this.lines.get(name)!).push(line);
  }

  has(name: string): boolean {
    return this.lines.has(name);
  }

  text(name: string): string | undefined {
    const [line] = this.lines.get(name) ?? [];
    return line === undefined ? undefined : valuesOf(line)[0];
  }

  list(name: string): string[] {
    return (this.lines.get(name) ?? []).flatMap(valuesOf);
  }

  /**
   * Times and rules as they are written, which the library would alter. Their values hold no colon, so the last one
   * ends the parameters, even where a zone such as `(UTC-06:00) Central Time` lacks its quotes.
   */
  written(name: string): { value: string; zone: string | undefined; parameters: string }[] {
    return (this.lines.get(name) ?? []).map((line) => {
      const colon = line.lastIndexOf(":");
      const parameters = line.slice(name.length, colon);
      const [, quoted, bare] = /;TZID=(?:"([^"]*)"|(.*?)(?=;[\w-]+=|$))/i.exec(parameters) ?? [];
      return { value: line.slice(colon + 1).trim(), zone: quoted ?? bare, parameters };
    });
  }
}

/** The components that end in each piece of the file. A VCALENDAR comes after its own, and without them. */
export function* componentsOf(file: TextFile): Iterable<Component[]> {
  const open: Component[] = [];
  let [rest, number, calendars, length] = ["", 0, 0, 0];
  const take = (line: string): Component[] => {
    number++;
    length += line.length;
    const [, edge, kind] = /^(BEGIN|END):([\w-]+)\s*$/i.exec(line)?.map((part) => part.toUpperCase()) ?? [];
    // Files that were joined may have a byte-order mark between them.
    if (open.length === 0 && /BEGIN:VCALENDAR\s*$/i.test(line))
      open.push(new Component("VCALENDAR", number, calendars++));
    else if (edge === "BEGIN" && open.length > 0 && open.length < MAX_DEPTH) {
      if (open.at(-1)!.kind === kind && kind !== "VCALENDAR")
        throw badInput(`The ${kind} at line ${open.at(-1)!.line} has no END. Export the calendar again.`);
      open.push(new Component(kind!, number, calendars - 1));
    } else if (edge === "END" && open.at(-1)?.kind === kind) {
      const closed = open.pop()!;
      if (open.length > 0 && open.at(-1)!.kind !== "VCALENDAR") open.at(-1)!.children.push(closed);
      else return ((length = 0), [closed]);
    } else if (line !== "") open.at(-1)?.add(line);
    return [];
  };
  for (const piece of file.pieces()) {
    const lines = piece.split("\n");
    lines[0] = rest + lines[0]!;
    rest = lines.pop()!;
    if (rest.length + length > MAX_COMPONENT_LENGTH)
      throw overLimit(`The event at line ${open.at(-1)?.line ?? number} is over 16 MB.`);
    yield lines.flatMap(take);
  }
  yield take(rest);
  if (open.length > 0)
    throw badInput("The calendar is cut short: it does not end with END:VCALENDAR. Export it again.");
}
