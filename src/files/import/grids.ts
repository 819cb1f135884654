/** Days side by side become a row for each day: of hours, or of a start and an end that stand in rows of their own. */
import { badInput, quote } from "../../base/errors";
import { type Layout, type Row, type Table, isFilled } from "../table";
import {
  holdsDate,
  isClock,
  isNoTime,
  isTimeOfDay,
  isTotalLabel,
  mentionsTotal,
  rangesIn,
} from "./cell-shapes";
import { GridDays, rowOfDay } from "./grid-days";
import { ARRIVES, DEPARTS, ENDS, STARTS, edgeIn, keyOf, wordsOf } from "./header-words";
import { isLength, secondsIn } from "./lengths";
import type { ImportOptions } from "./options";
import { oneOf } from "./refusal";
import { mapped } from "./reshaping";

const cellsUnder = (days: Map<number, string>, rows: readonly Row[]): string[] =>
  rows
    .flatMap(({ cells }) => [...days.keys()].map((place) => cells[place]?.trim() ?? ""))
    .filter((cell) => /\d/.test(cell));

/** Days side by side, over hours or times. */
export function isGridHeader(row: Row, opening: readonly Row[]): boolean {
  const grid = GridDays.under(row, opening);
  const below = opening.filter(({ number }) => number > row.number);
  const cells = grid ? cellsUnder(grid.days, below.slice(0, 10)) : [];
  const hours = cells.filter(
    (cell) => !holdsDate(cell) && (isLength(cell) || isClock(cell) || rangesIn(cell)),
  );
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

/** The cells to the left of the days, but for the week's date. */
function labelsOf({ cells }: Row, { labelCount, weekPlace }: GridDays): string[] {
  return Array.from({ length: labelCount }, (_, place) =>
    place === weekPlace && holdsDate(cells[place] ?? "") ? "" : (cells[place] ?? ""),
  );
}

function labelHeaders(header: Row, grid: GridDays): string[] {
  return labelsOf(header, grid).map((label, place) =>
    place === grid.weekPlace ? "" : label.trim() || `column ${place + 1}`,
  );
}

/** One row for each filled cell: the labels, the day, and the cell. */
function ofHours(table: Table, header: Row, below: readonly Row[]): Layout {
  const opening = GridDays.under(header, table.opening)!;
  const filled = cellsUnder(opening.days, below);
  const isRanges = filled.filter((cell) => rangesIn(cell)).length * 2 > filled.length;
  const cells = [...labelHeaders(header, opening), "Date", isRanges ? "Time" : "Hours"];
  return mapped(
    { table, header: { number: header.number, cells } },
    () => table.rowsAfter(header.number),
    () => {
      const grid = GridDays.under(header, table.opening)!;
      let above: Row[] = [];
      return (row) => {
        if (grid.takeHeader(row)) return ((above = []), []);
        grid.takeWeek(row);
        const [labels, { days }] = [labelsOf(row, grid), grid];
        // With no day it is taken for totals, and counted among them.
        if (
          grid.labelCount > 0 &&
          (!row.cells.slice(0, grid.labelCount).some(isFilled) ||
            labels.some((label) => isTotalLabel(label.trim())) ||
            (!isFilled(row.cells[grid.weekPlace ?? -1]) && sumsUp(row, above, days)))
        )
          return cellsUnder(days, [row]).some(isLength) ? [{ number: row.number, cells: ["Total"] }] : [];
        if (above.length < MOST_SUMMED) above.push(row);
        return [...days].flatMap(([place, day]) => {
          const cell = row.cells[place]?.trim() ?? "";
          return isNoTime(cell) ? [] : [rowOfDay(row.number, day, [...labels, day, cell])];
        });
      };
    },
  );
}

/** What a row holds for each day is named by the label nearest to the days. */
const fieldOf = (row: Row, grid: GridDays): string => labelsOf(row, grid).findLast(isFilled)?.trim() ?? "";

/** The labels of the first block of rows, from a start on. None unless an end is among them. */
function fieldsIn(below: readonly Row[], grid: GridDays): string[] {
  const labels = below.map((row) => fieldOf(row, grid));
  const first = labels.findIndex((label) => edgeIn(label) === "start");
  const next = labels.indexOf(labels[first]!, first + 1);
  const isField = (label: string, index: number): boolean =>
    index >= first &&
    (next < 0 || index < next) &&
    label !== "" &&
    labels.indexOf(label, first) === index &&
    !below[index]!.cells.slice(grid.labelCount).some(holdsDate) &&
    (!!edgeIn(label) ||
      labels.lastIndexOf(label) > index ||
      below[index]!.cells.slice(grid.labelCount).some(isFilled));
  const fields = first < 0 ? [] : labels.filter(isField);
  return fields.some((label) => edgeIn(label) === "end") ? fields : [];
}

/** Each block of rows is turned on its side, so that its labels are headers and its days are rows. */
function ofBlocks(table: Table, header: Row, fields: string[]): Layout {
  const keys = fields.map(keyOf);
  const cells = [
    ...labelHeaders(header, GridDays.under(header, table.opening)!).slice(0, -1),
    "Heading",
    "Date",
    ...fields,
  ];
  return mapped(
    { table, header: { number: header.number, cells } },
    () => table.rowsAfter(header.number),
    () => {
      const grid = GridDays.under(header, table.opening)!;
      let [block, heading]: [(Row | undefined)[], string] = [[], ""];
      const turned = (): Row[] => {
        const [rows, first] = [block, block.find((row) => row)];
        block = [];
        if (!first) return [];
        const labels = [...labelsOf(first, grid).slice(0, -1), heading];
        return [...grid.days].flatMap(([place, day]) => {
          const values = keys.map((_key, index) => rows[index]?.cells[place] ?? "");
          return values.some(isFilled) ? [rowOfDay(first.number, day, [...labels, day, ...values])] : [];
        });
      };
      const take = (row: Row): Row[] => {
        const label = fieldOf(row, grid);
        const index = keys.indexOf(keyOf(label));
        const isNextHeader = grid.isHeader(row);
        if (index < 0 && !isNextHeader && cellsUnder(grid.days, [row]).length > 0) {
          if (isTotalLabel(label)) return [{ number: row.number, cells: ["Total"] }];
          const problem = badInput(`${quote(label)} is none of the rows ${fields.map(quote).join(", ")}.`);
          return [{ number: row.number, cells: [], problem }];
        }
        const isHeading = index < 0 && label !== "" && !row.cells.slice(grid.labelCount).some(isFilled);
        const done = isNextHeader || isHeading || index === 0 || block[index] ? turned() : [];
        if (isHeading) heading = label;
        if (grid.takeHeader(row) || index < 0) return done;
        if (index === 0) grid.takeWeek(row);
        block[index] = row;
        return done;
      };
      return Object.assign(take, { atEnd: turned });
    },
  );
}

/** `8:00` may be a length or a time of day. The labels, late hours, or rows that only ever get later, tell which. */
function holdsTimesOfDay(below: readonly Row[], grid: GridDays): boolean {
  const rows = below.filter(
    (row, index) =>
      !labelsOf(row, grid).some(mentionsTotal) && !sumsUp(row, below.slice(0, index), grid.days),
  );
  const clocks = cellsUnder(grid.days, rows).filter(isClock);
  const isLate = (cell: string): boolean =>
    /[ap]\.?m/i.test(cell) || (parseInt(cell) >= 13 && parseInt(cell) < 24);
  const says = (...patterns: RegExp[]): boolean =>
    rows.some((row) => patterns.some((pattern) => pattern.test(wordsOf(fieldOf(row, grid)))));
  const getsLater = (place: number): boolean => {
    const times = rows.map(({ cells }) => cells[place]?.trim().padStart(5, "0") ?? "").filter(isTimeOfDay);
    return times.length > 2 && times.every((time, index) => time > (times[index - 1] ?? "05"));
  };
  return (
    clocks.length > 0 &&
    (clocks.filter(isLate).length * 4 >= clocks.length ||
      (says(STARTS, ARRIVES) && says(ENDS, DEPARTS)) ||
      [...grid.days.keys()].every(getsLater))
  );
}

/** Rows of times of day whose labels are not known are taken two by two. */
function ofRowPairs(table: Table, header: Row): Layout {
  const cells = [...labelHeaders(header, GridDays.under(header, table.opening)!), "Date", "Start", "End"];
  const pairing = {
    message: "The cells look like times of day, so each row was read as starts, and the next as their ends.",
    doubt: oneOf("column.duration", ["Hours"]),
  };
  return mapped(
    { table, header: { number: header.number, cells }, pairing },
    () => table.rowsAfter(header.number),
    () => {
      const grid = GridDays.under(header, table.opening)!;
      let starts: Row | undefined;
      const atEnd = (): Row[] => {
        const lone = starts
          ? [{ ...starts, cells: [], problem: badInput("It has starts, and no row of ends below.") }]
          : [];
        starts = undefined;
        return lone;
      };
      const take = (row: Row): Row[] => {
        if (grid.takeHeader(row)) return atEnd();
        const filled = cellsUnder(grid.days, [row]);
        if (filled.length === 0) return [];
        if (!filled.some(isClock) || labelsOf(row, grid).some(mentionsTotal))
          return [{ number: row.number, cells: ["Total"] }];
        const above = starts;
        starts = above ? undefined : row;
        if (!above) return (grid.takeWeek(row), []);
        return [...grid.days].flatMap(([place, day]) => {
          const times = [above.cells[place] ?? "", row.cells[place] ?? ""];
          return times.some(isFilled)
            ? [rowOfDay(above.number, day, [...labelsOf(above, grid), day, ...times])]
            : [];
        });
      };
      return Object.assign(take, { atEnd });
    },
  );
}

export function gridLayout(table: Table, header: Row, { columns }: ImportOptions): Layout {
  const below = table.opening.filter(({ number, cells }) => number > header.number && cells.some(isFilled));
  const grid = GridDays.under(header, table.opening)!;
  const fields = fieldsIn(below, grid);
  if (fields.length > 0) return ofBlocks(table, header, fields);
  return !columns.duration?.length && holdsTimesOfDay(below, grid)
    ? ofRowPairs(table, header)
    : ofHours(table, header, below);
}
