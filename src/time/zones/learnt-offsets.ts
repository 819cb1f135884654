import { SECONDS_PER_DAY } from "../calendar";
import { RULES_END, RULES_START } from "./named-zone";
import { type Offsets, transitionBetween } from "./zone";

// Three days. The closest two transitions (Boa Vista, October 2000) are a week apart, so a cell has at most one.
const CELL_SECONDS = 3 * SECONDS_PER_DAY;
const CELLS_PER_FILL = 4;
const CELL_COUNT = Math.ceil((RULES_END - RULES_START) / CELL_SECONDS) + CELLS_PER_FILL;

const UNKNOWN = 0;
const HAS_TRANSITION = 1;
const FIRST_OFFSET_CODE = 2;

interface Transition {
  readonly at: number;
  readonly before: number;
  readonly after: number;
}

/** Intl takes microseconds for an offset, so its answers are learnt on first use, into a table of a fixed size (35 KB). */
export class LearntOffsets implements Offsets {
  private readonly cells = new Uint8Array(CELL_COUNT);
  private readonly offsets: number[] = [];
  private readonly transitions = new Map<number, Transition>();

  constructor(private readonly source: Offsets) {}

  offsetAt(seconds: number): number {
    const cell = ((seconds - RULES_START) / CELL_SECONDS) | 0;
    if (this.cells[cell] === UNKNOWN) this.fill(cell - (cell % CELLS_PER_FILL));
    const code = this.cells[cell]!;
    if (code !== HAS_TRANSITION) return this.offsets[code - FIRST_OFFSET_CODE]!;
    const { at, before, after } = this.transitions.get(cell)!;
    return seconds < at ? before : after;
  }

  private fill(firstCell: number): void {
    let before = this.source.offsetAt(RULES_START + firstCell * CELL_SECONDS);
    for (let cell = firstCell; cell < firstCell + CELLS_PER_FILL; cell++) {
      const from = RULES_START + cell * CELL_SECONDS;
      const after = this.source.offsetAt(from + CELL_SECONDS);
      if (after === before) {
        if (!this.offsets.includes(before)) this.offsets.push(before);
        this.cells[cell] = FIRST_OFFSET_CODE + this.offsets.indexOf(before);
      } else {
        this.transitions.set(cell, {
          at: transitionBetween(this.source, from, from + CELL_SECONDS),
          before,
          after,
        });
        this.cells[cell] = HAS_TRANSITION;
      }
      before = after;
    }
  }
}
