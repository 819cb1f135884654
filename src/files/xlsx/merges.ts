/** Merged cells. A workbook keeps the value in the top one alone, and lists the merges after its last row. */
import { overLimit } from "../../base/limits";
import { MAX_COLUMNS, type Row } from "../table";

export interface Merge {
  readonly column: number;
  readonly top: number;
  readonly bottom: number;
}

const MERGE = /<(?:\w{1,20}:)?mergeCell\s+ref=["']([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})["']/g;
const LONGEST_TAG = 200;
const MAX_MERGES = 1_000_000;

export function columnOf(reference: string): number {
  let column = 0;
  for (let at = 0; reference.charCodeAt(at) >= 65; at++)
    column = column * 26 + (reference.charCodeAt(at) & 31);
  return column - 1;
}

/** Those that span rows, from the top down. Searching for the tag is ten times as fast as parsing the sheet. */
export async function mergesIn(sheet: AsyncIterable<Buffer>): Promise<Merge[]> {
  const merges: Merge[] = [];
  let rest = "";
  for await (const piece of sheet) {
    const text = rest + piece.toString("latin1");
    let end = Math.max(0, text.length - LONGEST_TAG);
    for (const { 0: tag, 1: letters, 2: top, 3: bottom, index } of text.matchAll(MERGE)) {
      const column = columnOf(letters!);
      if (top !== bottom && column < MAX_COLUMNS)
        merges.push({ column, top: Number(top), bottom: Number(bottom) });
      end = Math.max(end, index + tag.length);
    }
    if (merges.length > MAX_MERGES) throw overLimit("The sheet has over 1,000,000 merged cells. Split it.");
    rest = text.slice(end);
  }
  return merges.sort((a, b) => a.top - b.top);
}

/** Gives each row the values of the merged cells that reach down into it. It must see the rows in order. */
export class MergeFiller {
  private next = 0;
  private readonly reaching = new Map<number, { bottom: number; value: string }>();

  constructor(private readonly merges: readonly Merge[]) {}

  filled(number: number, cells: string[]): Row {
    const merged: number[] = [];
    for (const [column, { bottom, value }] of this.reaching) {
      if (bottom < number) this.reaching.delete(column);
      else if (!cells[column]) {
        while (cells.length < column) cells.push("");
        cells[column] = value;
        merged.push(column);
      }
    }
    for (; this.next < this.merges.length && this.merges[this.next]!.top <= number; this.next++) {
      const { column, top, bottom } = this.merges[this.next]!;
      if (top === number && cells[column]) this.reaching.set(column, { bottom, value: cells[column] });
    }
    return merged.length > 0 ? { number, cells, merged } : { number, cells };
  }
}
