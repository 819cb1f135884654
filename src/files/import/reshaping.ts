/** Layouts whose rows are not yet one interval each, with its date in one cell. */
import { quote } from "../../base/errors";
import { type Layout, type Row, isFilled } from "../table";
import { holdsDate, isClock, isTimeOfDay } from "./cell-shapes";
import { DATE, DATE_PARTS, DURATIONS, STARTS, edgeIn, keyOf, wordsOf } from "./header-words";

/** It sees the rows in order, and may hold some back until the end. */
type RowMapper = ((row: Row) => Row[]) & { atEnd?(): Row[] };

export function mapped(
  layout: Omit<Layout, "rows">,
  source: () => AsyncIterable<Row[]>,
  mapper: () => RowMapper,
): Layout {
  return {
    ...layout,
    async *rows() {
      const rowsOf = mapper();
      for await (const rows of source()) yield rows.flatMap(rowsOf);
      if (rowsOf.atEnd) yield rowsOf.atEnd();
    },
  };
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

/** Names that each stand over two columns of times become a row for each, with a start and an end. */
export function withRowForEachPair(layout: Layout): Layout {
  const { header, table } = layout;
  const rows = table.opening.filter(({ number }) => number > header.number);
  const holdsTimes = (place: number): boolean => {
    const cells = rows.map(({ cells }) => cells[place]?.trim() ?? "").filter((cell) => /\d/.test(cell));
    return cells.filter(isTimeOfDay).length * 2 > cells.length && cells.some((cell) => parseInt(cell) >= 6);
  };
  const places = header.cells.flatMap((name, place) => {
    const isName =
      isFilled(name) && !edgeIn(name) && !DURATIONS.some((pattern) => pattern.test(wordsOf(name)));
    return isName && !isFilled(header.cells[place + 1]) && holdsTimes(place) && holdsTimes(place + 1)
      ? [place]
      : [];
  });
  if (places.length < 2) return layout;
  const width = Math.max(header.cells.length, places.at(-1)! + 2);
  const others = ({ cells }: Row): string[] =>
    Array.from({ length: width }, (_, place) =>
      places.includes(place) || places.includes(place - 1) ? "" : (cells[place] ?? ""),
    );
  const message = `The two times under each of ${places.map((place) => quote(header.cells[place]!)).join(", ")} were read as a start and an end.`;
  return mapped(
    {
      table,
      header: { ...header, cells: [...others(header), "Person", "Start", "End"] },
      pairing: { message },
    },
    () => layout.rows(),
    () => (row) =>
      places.map((place) => ({
        number: row.number,
        cells: [...others(row), header.cells[place]!, row.cells[place] ?? "", row.cells[place + 1] ?? ""],
      })),
  );
}
