/** Days side by side become a row for each day: of hours, or of a start and an end that stand in rows of their own. */
import { badInput, quote } from "../../time/errors";
import { type Layout, type Row, type Table, isFilled } from "../table";
import { holdsDate, isClock, isNoTime, isTotalLabel, rangesIn } from "./cell-shapes";
import { GridDays, daysIn, rowOfDay } from "./grid-days";
import { edgeIn, keyOf } from "./header-words";
import { isLength, secondsIn } from "./lengths";
import { mapped } from "./reshaping";

const cellsUnder = (days: Map<number, string>, rows: readonly Row[]): string[] =>
  rows
    .flatMap(({ cells }) => [...days.keys()].map((place) => cells[place]?.trim() ?? ""))
    .filter((cell) => /\d/.test(cell));

/** Days side by side, over hours or times. */
export function isGridHeader(row: Row, below: readonly Row[]): boolean {
  const grid = GridDays.under(row, below);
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
  const opening = GridDays.under(header, below)!;
  const filled = cellsUnder(opening.days, below);
  const isRanges = filled.filter((cell) => rangesIn(cell)).length * 2 > filled.length;
  const cells = [...labelHeaders(header, opening), "Date", isRanges ? "Time" : "Hours"];
  return mapped(
    { table, header: { number: header.number, cells } },
    () => table.rowsAfter(header.number),
    () => {
      const grid = GridDays.under(header, below)!;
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
function ofBlocks(table: Table, header: Row, below: readonly Row[], fields: string[]): Layout {
  const keys = fields.map(keyOf);
  const cells = [
    ...labelHeaders(header, GridDays.under(header, below)!).slice(0, -1),
    "Heading",
    "Date",
    ...fields,
  ];
  return mapped(
    { table, header: { number: header.number, cells } },
    () => table.rowsAfter(header.number),
    () => {
      const grid = GridDays.under(header, below)!;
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
        const isNextHeader = daysIn(row).size > 1;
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

export function gridLayout(table: Table, header: Row): Layout {
  const below = table.opening.filter(({ number, cells }) => number > header.number && cells.some(isFilled));
  const fields = fieldsIn(below, GridDays.under(header, below)!);
  return fields.length > 0 ? ofBlocks(table, header, below, fields) : ofHours(table, header, below);
}
