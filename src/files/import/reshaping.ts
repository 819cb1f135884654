/** Layouts whose rows are not yet one interval each, with its date in one cell. */
import { type Layout, type Row, type Table, isFilled } from "../table";
import {
  holdsDate,
  isClock,
  isDayNumber,
  isNoTime,
  isTotalLabel,
  mayBeYearless,
  rangesIn,
} from "./cell-shapes";
import { DATE, DATE_PARTS, STARTS, keyOf, wordsOf } from "./header-words";
import { isLength, secondsIn } from "./lengths";

function mapped(
  layout: Omit<Layout, "rows">,
  source: () => AsyncIterable<Row[]>,
  mapper: () => (row: Row) => Row[],
): Layout {
  return {
    ...layout,
    async *rows() {
      const rowsOf = mapper();
      for await (const rows of source()) yield rows.flatMap(rowsOf);
    },
  };
}

const isDay = (cell: string): boolean =>
  holdsDate(cell) || (mayBeYearless(cell) && !/^\p{L}+\.? \d+$/u.test(cell));

/** Hours do not count up like this by chance. */
const SHORTEST_RUN = 7;

/** `1`, `2`, `3` and on, with no month. */
function dayNumbersIn(cells: readonly string[]): Map<number, string> {
  const follows = (at: number): boolean =>
    isDayNumber(cells[at] ?? "") &&
    (parseInt(cells[at]!) === parseInt(cells[at - 1]!) + 1 ||
      (parseInt(cells[at]!) === 1 && parseInt(cells[at - 1]!) >= 28));
  const first = cells.findIndex(
    (cell, place) =>
      isDayNumber(cell) &&
      Array.from({ length: SHORTEST_RUN - 1 }, (_, step) => place + step + 1).every(follows),
  );
  const days = new Map<number, string>();
  for (let [place, month] = [first, "this"]; isDayNumber(cells[place] ?? ""); place++) {
    if (place > first && parseInt(cells[place]!) === 1) month = "next";
    days.set(place, `${parseInt(cells[place]!)} of ${month} month`);
  }
  return days;
}

/** A row of days. After a whole ISO date, the next days may be given by their numbers alone. */
function daysIn({ cells }: Row): Map<number, string> {
  const days = new Map<number, string>();
  for (const [place, cell] of cells.entries()) {
    const before =
      /^\d\d?$/.test(cell) && days.has(place - 1) ? Date.parse(`${days.get(place - 1)}T00:00Z`) : NaN;
    const next = new Date(before + 86_400_000);
    if (isDay(cell.trim())) days.set(place, cell.trim());
    else if (next.getUTCDate() === Number(cell)) days.set(place, next.toISOString().slice(0, 10));
  }
  return days.size > 1 ? days : dayNumbersIn(cells);
}

const cellsUnder = (days: Map<number, string>, rows: readonly Row[]): string[] =>
  rows
    .flatMap(({ cells }) => [...days.keys()].map((place) => cells[place]?.trim() ?? ""))
    .filter((cell) => /\d/.test(cell));

/** Days side by side, over hours. */
export function isGridHeader(row: Row, below: readonly Row[]): boolean {
  const days = daysIn(row);
  const [first = 0] = days.keys();
  if (days.size < 2 || !days.has(first + 1)) return false;
  const cells = cellsUnder(days, below.slice(0, 10));
  const hours = cells.filter((cell) => !holdsDate(cell) && (isLength(cell) || rangesIn(cell)));
  return hours.length * 2 > cells.length;
}

const MOST_SUMMED = 200;

/** Under every day it has the sum of the rows above, whatever it is called. */
function sumsUp(row: Row, above: readonly Row[], days: Map<number, string>): boolean {
  const hoursAt = ({ cells }: Row, place: number): number =>
    secondsIn(cells[place]?.trim() ?? "", { durationUnit: "HOURS", durationFormat: "H:MM" }) || 0;
  const places = [...days.keys()];
  const isSumAt = (place: number): boolean =>
    Math.abs(above.reduce((sum, each) => sum + hoursAt(each, place), 0) - hoursAt(row, place)) < 60;
  return (
    above.length > 1 &&
    above.length < MOST_SUMMED &&
    places.filter((place) => hoursAt(row, place) > 0).length > 1 &&
    places.every(isSumAt)
  );
}

/** One row for each filled cell of a grid: the labels to the left of the days, the day, and the cell. */
export function gridLayout(table: Table, header: Row): Layout {
  const [labelCount = 0] = daysIn(header).keys();
  const labelsOf = ({ cells }: Row): string[] =>
    Array.from({ length: labelCount }, (_, place) => cells[place] ?? "");
  const below = cellsUnder(
    daysIn(header),
    table.opening.filter(({ number }) => number > header.number),
  );
  const isRanges = below.filter((cell) => rangesIn(cell)).length * 2 > below.length;
  const cells = [
    ...labelsOf(header).map((label, place) => label.trim() || `column ${place + 1}`),
    "Date",
    isRanges ? "Time" : "Hours",
  ];
  return mapped(
    { table, header: { number: header.number, cells } },
    () => table.rowsAfter(header.number),
    () => {
      let days = daysIn(header);
      let above: Row[] = [];
      return (row) => {
        const [labels, ownDays] = [labelsOf(row), daysIn(row)];
        if (ownDays.size > 1) return (([days, above] = [ownDays, []]), []);
        // With no day it is taken for totals, and counted among them.
        if (
          labelCount > 0 &&
          (!labels.some(isFilled) ||
            labels.some((label) => isTotalLabel(label.trim())) ||
            sumsUp(row, above, days))
        )
          return cellsUnder(days, [row]).some(isLength) ? [{ number: row.number, cells: ["Total"] }] : [];
        if (above.length < MOST_SUMMED) above.push(row);
        return [...days].flatMap(([place, day]) => {
          const cell = row.cells[place]?.trim() ?? "";
          return isNoTime(cell) ? [] : [{ number: row.number, cells: [...labels, day, cell] }];
        });
      };
    },
  );
}

/** Tables side by side, each with its own dates under the same headers, become one table. */
export function stacked(layout: Layout): Layout {
  const { cells } = layout.header;
  const first = cells.findIndex((cell) => DATE.test(wordsOf(cell)));
  const starts = cells.flatMap((cell, place) =>
    first >= 0 && keyOf(cell) === keyOf(cells[first]!) ? [place - first] : [],
  );
  const width = cells.findIndex((cell, place) => place > first && !isFilled(cell));
  const isAlike = (start: number): boolean =>
    cells.slice(0, width).filter((cell, place) => keyOf(cell) === keyOf(cells[start + place] ?? "")).length *
      2 >
    width;
  if (starts.length < 2 || width < first + 2 || width > starts[1]! || !starts.every(isAlike)) return layout;
  const header = { ...layout.header, cells: cells.slice(0, width) };
  return mapped(
    { ...layout, header },
    () => layout.rows(),
    () => (row) =>
      starts
        .map((start) => ({ number: row.number, cells: row.cells.slice(start, start + width) }))
        .filter((part) => part.cells.some(isFilled)),
  );
}

/** A date in three columns becomes one more column, ahead of the others' uses. */
export function withJoinedDate(layout: Layout): Layout {
  const { header, table } = layout;
  const words = header.cells.map(wordsOf);
  const places = DATE_PARTS.map((pattern) => words.findIndex((each) => pattern.test(each)));
  const rows = table.opening.filter(({ number }) => number > header.number);
  const dateOf = ({ cells }: Row): string => {
    const date = places.map((place) => cells[place]?.trim().padStart(2, "0")).join("-");
    return /^\d{4}-\d\d-\d\d$/.test(date)
      ? date
      : /^\d{4}-\p{L}{3,}-\d\d$/u.test(date)
        ? date.split("-").reverse().join(" ")
        : "";
  };
  const hasOwnDate = rows.some(({ cells }) =>
    cells.some(
      (cell, place) =>
        holdsDate(cell) &&
        !isClock(cell) &&
        (DATE.test(words[place] ?? "") || STARTS.test(words[place] ?? "")),
    ),
  );
  if (places.includes(-1) || hasOwnDate || !rows.some(dateOf)) return layout;
  const width = header.cells.length;
  return mapped(
    { table, header: { ...header, cells: [...header.cells, "Date"] } },
    () => layout.rows(),
    () => (row) => {
      const cells = Array.from({ length: width }, (_, place) => row.cells[place] ?? "");
      return [{ ...row, cells: [...cells, dateOf(row), ...row.cells.slice(width)] }];
    },
  );
}

/** A column of nothing but AM and PM belongs to the times on its left. */
export function withHalvesOfDay(layout: Layout): Layout {
  const { header, table } = layout;
  const rows = table.opening.filter(({ number }) => number > header.number);
  const isHalf = (cell = ""): boolean => /^[ap]\.?m\.?$/i.test(cell.trim());
  const places = new Set(
    rows.flatMap(({ cells }) =>
      cells.flatMap((cell, place) =>
        isHalf(cell) && /^\d\d?(?::\d\d){0,2}$/.test(cells[place - 1] ?? "") ? [place] : [],
      ),
    ),
  );
  if (places.size === 0) return layout;
  // The cell is emptied, and its header with it, so that nothing else takes the column.
  const joined = (cell: string, place: number, cells: readonly string[]): string =>
    places.has(place)
      ? ""
      : places.has(place + 1) && /^(?:0?[1-9]|1[0-2])(?::|$)/.test(cell) && isHalf(cells[place + 1])
        ? `${cell} ${cells[place + 1]}`
        : cell;
  return mapped(
    { table, header: { ...header, cells: header.cells.map(joined) } },
    () => layout.rows(),
    () => (row) => [{ ...row, cells: row.cells.map(joined) }],
  );
}

/** Several columns of lengths, one for each person, become a row for each length that is more than zero. */
export function withRowForEach(layout: Layout, places: readonly number[]): Layout {
  const { header, table } = layout;
  const others = ({ cells }: Row): string[] =>
    header.cells.map((_header, place) => (places.includes(place) ? "" : (cells[place] ?? "")));
  return mapped(
    { table, header: { ...header, cells: [...others(header), "Person", "Length"] } },
    () => layout.rows(),
    () => (row) =>
      places
        .filter((place) => /[1-9]/.test(row.cells[place] ?? ""))
        .map((place) => ({
          number: row.number,
          cells: [...others(row), header.cells[place]!, row.cells[place]!],
        })),
  );
}
