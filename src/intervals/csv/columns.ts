/** Works out from a header row what each column holds. */
import { quote } from "../../time/errors";
import { ImportRefusal } from "./refusal";

export type Field = "name" | "start" | "end" | "timeZone" | "tags" | "description";

export interface Columns {
  readonly headers: readonly string[];
  /** A time may be spread over a date column and a time column, in that order. */
  readonly places: Readonly<Record<Field, number[]>>;
  readonly ignored: string[];
}

const START = "(?:start|starts|started|starting|begin|begins|from)";
const END = "(?:end|ends|ended|ending|finish|finished|stop|stopped|to|until)";
const WHEN = "(?:at|on|date|day|time|datetime|dateandtime|timestamp)";

// The first pattern of each is the column's own name. The second counts only if no column has that.
const PATTERNS: Record<Field, RegExp[]> = {
  name: [/^name$/, /^(?:title|interval|intervalname|subject)$/],
  start: [new RegExp(`^start${WHEN}?$`), new RegExp(`^(?:${START}${WHEN}?|${WHEN}${START})$`)],
  end: [new RegExp(`^end${WHEN}?$`), new RegExp(`^(?:${END}${WHEN}?|${WHEN}${END})$`)],
  timeZone: [/^timezone$/, /^(?:zone|tz)$/],
  tags: [/^tags$/, /^(?:tag|labels)$/],
  description: [/^description$/, /^desc$/],
};

function keyOf(header: string): string {
  return header.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");
}

function placesOf(keys: string[], field: Field): number[] {
  const [own = [], other = []] = PATTERNS[field].map((pattern) =>
    keys.flatMap((key, index) => (pattern.test(key) ? [index] : [])),
  );
  return own.length > 0 ? own : other;
}

const MAX_COLUMNS = 1000;

export function isHeader(cells: readonly string[]): boolean {
  const keys = cells.slice(0, MAX_COLUMNS).map(keyOf);
  return placesOf(keys, "name").length > 0 && placesOf(keys, "start").length > 0;
}

const isClockColumn = (key: string): boolean => key.includes("time") && !/date|stamp/.test(key);

export function columnsOf(headers: readonly string[], row: number): Columns {
  const keys = headers.map(keyOf);
  const refuse = (place: number, cause: string): never => {
    throw new ImportRefusal([{ row, column: headers[place]!, code: "BAD_USER_INPUT", cause }]);
  };
  const single = (field: Field, places = placesOf(keys, field)): number[] => {
    if (places.length > 1)
      refuse(
        places[1]!,
        `It and ${quote(headers[places[0]!])} both hold the ${field}. Rename or remove one.`,
      );
    return places;
  };
  const dateAndTime = (field: "start" | "end"): number[] => {
    const places = placesOf(keys, field);
    const clocks = single(
      field,
      places.filter((place) => isClockColumn(keys[place]!)),
    );
    const dates = single(
      field,
      places.filter((place) => !clocks.includes(place)),
    );
    return [...dates, ...clocks];
  };

  const [start, end] = [dateAndTime("start"), dateAndTime("end")];
  // A timesheet has one "Date" for both its times.
  const sharedDate = keys.indexOf("date");
  if (sharedDate >= 0 && start.length === 1 && !/date|day|stamp/.test(keys[start[0]!]!))
    start.unshift(sharedDate);

  const places = {
    name: single("name"),
    start,
    end,
    timeZone: single("timeZone"),
    tags: single("tags"),
    description: single("description"),
  };
  const used = new Set(Object.values(places).flat());
  return {
    headers,
    places,
    ignored: headers.filter((header, place) => !used.has(place) && header.trim() !== ""),
  };
}
