import { SECONDS_PER_DAY, dateOf, epochDayOf, isLeapYear, weekdayOf } from "../calendar";
import { type Offsets, type Zone, transitionBetween } from "./zone";

// No zone changes its offset before 1844.
const TABLE_START = epochDayOf(1840, 1, 1) * SECONDS_PER_DAY;
// The last one-off rules (Morocco, Palestine) end in 2087. Later years repeat one of 14 calendars.
const FIRST_REPEATING_YEAR = 2101;
const TABLE_END_YEAR = FIRST_REPEATING_YEAR + 28;
const TABLE_END = epochDayOf(TABLE_END_YEAR, 1, 1) * SECONDS_PER_DAY;

// Three days. The closest two transitions (Boa Vista, October 2000) are a week apart, so a cell has at most one.
const CELL_SECONDS = 3 * SECONDS_PER_DAY;
const CELLS_PER_FILL = 4;
const CELL_COUNT = Math.ceil((TABLE_END - TABLE_START) / CELL_SECONDS) + CELLS_PER_FILL;

const UNKNOWN = 0;
const HAS_TRANSITION = 1;
const FIRST_OFFSET_CODE = 2;

interface Transition {
  readonly at: number;
  readonly before: number;
  readonly after: number;
}

function calendarKind(year: number): number {
  return weekdayOf(epochDayOf(year, 1, 1)) + (isLeapYear(year) ? 7 : 0);
}

const TWIN_YEARS: number[] = [];
for (let year = FIRST_REPEATING_YEAR; year < TABLE_END_YEAR; year++) TWIN_YEARS[calendarKind(year)] = year;

/** The same moment in a year inside the table that has the same calendar. */
function foldIntoTable(epochSeconds: number): number {
  const { year } = dateOf(Math.floor(epochSeconds / SECONDS_PER_DAY));
  const twin = TWIN_YEARS[calendarKind(year)]!;
  return epochSeconds - (epochDayOf(year, 1, 1) - epochDayOf(twin, 1, 1)) * SECONDS_PER_DAY;
}

/** An IANA zone. Offsets are learnt from the rules on first use, into a table of a fixed size (35 KB). */
export class NamedZone implements Zone {
  readonly isFixed = false;
  private readonly cells = new Uint8Array(CELL_COUNT);
  private readonly offsets: number[] = [];
  private readonly transitions = new Map<number, Transition>();

  constructor(
    readonly name: string,
    private readonly source: Offsets,
  ) {}

  offsetAt(epochSeconds: number): number {
    const seconds =
      epochSeconds >= TABLE_END ? foldIntoTable(epochSeconds) : Math.max(epochSeconds, TABLE_START);
    const cell = ((seconds - TABLE_START) / CELL_SECONDS) | 0;
    if (this.cells[cell] === UNKNOWN) this.fill(cell - (cell % CELLS_PER_FILL));
    const code = this.cells[cell]!;
    if (code !== HAS_TRANSITION) return this.offsets[code - FIRST_OFFSET_CODE]!;
    const { at, before, after } = this.transitions.get(cell)!;
    return seconds < at ? before : after;
  }

  private fill(firstCell: number): void {
    let before = this.source.offsetAt(TABLE_START + firstCell * CELL_SECONDS);
    for (let cell = firstCell; cell < firstCell + CELLS_PER_FILL; cell++) {
      const from = TABLE_START + cell * CELL_SECONDS;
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
