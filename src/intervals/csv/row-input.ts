/** One row of a table as the input that `saveIntervals` would take. */
import type { TimeReader } from "../../parse/time-reader";
import { badInput, quote } from "../../time/errors";
import type { IntervalInput } from "../rules";
import { tagsFromCell, unguard } from "./cells";
import type { Columns } from "./columns";

const TIME_OF_DAY =
  /^\d\d?(?::\d\d(?::\d\d(?:[.,]\d+)?)?(?:\s*[ap]\.?m\.?)?|\s*[ap]\.?m\.?)(?:\s*(?:z|[+-][\d:]+|[a-z]{2,5}))?$/i;
/** The usual cells, which need not be read twice. Four digits elsewhere may be an offset. */
const PLAINLY_DATED = /^(?:\d\d?[-/.]\d\d?[-/.])?\d{4}/;
const DECIMAL_COMMA = /^\d+,\d+$/;

function valueAt(cells: readonly string[], place: number | undefined): string {
  return place === undefined ? "" : unguard(cells[place] ?? "");
}

/** The date and the time of day, from one column or two. */
function timeParts(cells: readonly string[], places: readonly number[]): [date: string, time: string] {
  const [first = "", second = ""] = places.map((place) => {
    const value = valueAt(cells, place).trim();
    return DECIMAL_COMMA.test(value) ? value.replace(",", ".") : value;
  });
  if (second === "") return TIME_OF_DAY.test(first) ? ["", first] : [first, ""];
  // The "time" column may hold a whole timestamp, which needs no date beside it.
  return /\d{4}-\d\d-\d\d|\d[/.]\d+[/.]\d{4}/.test(second) ? [second, ""] : [first, second];
}

/** "9:00" would fall on the day of the import, and Excel's "Mar-24" on the 24th of March in its year. */
function complete(text: string, field: "start" | "end", reader: TimeReader): string {
  const lacks =
    text === "" || PLAINLY_DATED.test(text) ? undefined : reader.recognise(text, field)?.reading.lacks;
  if (lacks)
    throw badInput(
      `${quote(text)} has no ${lacks === "year" ? "year" : "date"}. Write the whole date.`,
      field,
    );
  return text;
}

function joined([date, time]: [string, string]): string {
  if (date === "" || time === "") return date + time;
  // Excel keeps a time of day as a fraction of a day.
  if (/^\d+$/.test(date) && /^0(?:\.\d+)?$/.test(time)) return date + time.slice(1);
  // A date column often carries a midnight that means nothing.
  return `${date.replace(/[ T]0?0:00(?::00)?$/, "").replace(/^(\d{4})(\d\d)(\d\d)$/, "$1-$2-$3")} ${time}`;
}

export function inputOf(
  cells: readonly string[],
  { headers, places }: Columns,
  reader: TimeReader,
): IntervalInput {
  if (cells.length > headers.length && cells.slice(headers.length).some((cell) => cell.trim() !== "")) {
    throw badInput(
      `The row has ${cells.length} cells and the header ${headers.length}. Quote a cell that holds the separator.`,
    );
  }
  const startParts = timeParts(cells, places.start);
  const [endDate, endTime] = timeParts(cells, places.end);
  const start = complete(joined(startParts), "start", reader);
  if (start === "") throw badInput("The start is empty. Every interval needs one.", "start");
  // An end with only a time of day is on the start's date, where that stands in a column of its own.
  const endsSameDay = endDate === "" && endTime !== "" && startParts[1] !== "";
  return {
    name: valueAt(cells, places.name[0]),
    start,
    end: complete(joined([endsSameDay ? startParts[0] : endDate, endTime]), "end", reader) || null,
    timeZone: valueAt(cells, places.timeZone[0]).trim() || null,
    tags: tagsFromCell(valueAt(cells, places.tags[0]).trim()),
    description: valueAt(cells, places.description[0]),
  };
}
