import { type Row, isFilled } from "../table";
import { holdsDate, isPlaceholder, isTotalLabel } from "./cell-shapes";
import type { Columns } from "./columns";

/** Tells the rows that sum up the data from the data. It must see the rows in order. */
export class TotalsRows {
  private isInTable = false;
  private previous = Infinity;

  constructor(private readonly columns: Columns) {}

  holds({ number, cells, problem }: Row): boolean {
    const { headers, places } = this.columns;
    const followsGap = number > this.previous + 1;
    this.previous = number;
    const start = cells[places.start[0]!] ?? "";
    if (problem || /^\d{4}-\d\d/.test(start) || places.start.some((place) => holdsDate(cells[place] ?? "")))
      return (this.isInTable = false);
    const filled = cells.filter((cell) => isFilled(cell) && !isPlaceholder(cell)).map((cell) => cell.trim());
    const isHeading = !filled.some((cell) => /\d/.test(cell));
    // A table of totals opens with a heading, after a gap or with a header of the data.
    this.isInTable ||=
      isHeading &&
      (filled.some((cell) => headers.includes(cell)) ||
        (followsGap && filled.some((cell) => /total|summary/i.test(cell))));
    if (
      this.isInTable ||
      (filled.some(isTotalLabel) && (!/\d/.test(start) || filled.length <= 2) && !/^\d{4}$/.test(start))
    )
      return true;
    // A row of bare sums has no start, and no word to say what it is.
    const hasDuration = places.duration.some((place) => /\d/.test(cells[place] ?? ""));
    return (
      hasDuration &&
      (!isFilled(start) || isPlaceholder(start)) &&
      filled.every((cell) => /^[^\p{L}]*\d[\d\s.,:hmsd]*$/u.test(cell))
    );
  }
}
