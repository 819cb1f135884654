/**
 * One local year of a schedule, as a short list of pieces. A piece is either all working time, or follows the weekly
 * hours at one offset. So its length grows with clock changes and exceptions, and not with days.
 */
import { startOfDay } from "../../time/wall-time";
import { type Zone, transitionsIn } from "../../time/zones/zone";
import { type Stretch, cutTo, least, merged, without } from "./stretches";
import { SECOND, type Week } from "./week";

interface Piece extends Stretch {
  /** Present where the piece follows the weekly hours. */
  readonly offset?: bigint;
}

/** A clock change moves no edge further than a day: Samoa skipped one in 2011. */
const REACH_SECONDS = 26 * 3600;

function nearClockChanges({ start, end }: Stretch, zone: Zone): Stretch[] {
  const [from, to] = [Number(start / SECOND) - REACH_SECONDS, Number(end / SECOND) + REACH_SECONDS];
  return Array.from(transitionsIn(zone, from, to), (at) => ({
    start: BigInt(at - REACH_SECONDS) * SECOND,
    end: BigInt(at + REACH_SECONDS) * SECOND,
  }));
}

/** With the day after, into which a night shift runs. */
function nearMakeUpDay(day: number, zone: Zone): Stretch {
  return { start: startOfDay(day, zone).epochNanos, end: startOfDay(day + 2, zone).epochNanos };
}

const byStart = (a: Stretch, b: Stretch): number => (a.start < b.start ? -1 : 1);

export class WorkingYear {
  readonly total: bigint;
  private readonly pieces: Piece[];
  /** The working time before each piece. */
  private readonly before: bigint[] = [];

  /** In `overridden` the weekly hours do not count. `open` lies inside it. */
  constructor(
    readonly bounds: Stretch,
    private readonly week: Week,
    zone: Zone,
    overridden: readonly Stretch[],
    open: readonly Stretch[],
    makeUpDays: readonly number[],
  ) {
    const changes = cutTo(
      merged([...nearClockChanges(bounds, zone), ...makeUpDays.map((day) => nearMakeUpDay(day, zone))]),
      bounds,
    );
    const steady = without([bounds], changes).map((piece) => ({
      ...piece,
      offset: BigInt(zone.offsetAt(Number(piece.start / SECOND))) * SECOND,
    }));
    const weekly: Piece[] = [
      ...steady,
      ...changes.flatMap((stretch) => week.periodsNear(stretch, zone, makeUpDays)),
    ].sort(byStart);
    this.pieces = [...without(weekly, overridden), ...open].sort(byStart);
    this.total = this.pieces.reduce(
      (sum, piece) => (this.before.push(sum), sum + this.timeIn(piece, piece.end)),
      0n,
    );
  }

  /** The working time from the year's start to an instant. */
  timeBefore(instant: bigint): bigint {
    let [low, high] = [0, this.pieces.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.pieces[middle]!.start < instant) low = middle + 1;
      else high = middle;
    }
    const piece = this.pieces[low - 1];
    return piece ? this.before[low - 1]! + this.timeIn(piece, least(instant, piece.end)) : 0n;
  }

  /** The first instant by which the year has had that much working time, which is above zero and within its total. */
  reaches(time: bigint): bigint {
    let { start: low, end: high } = this.bounds;
    while (low < high) {
      const middle = (low + high) >> 1n;
      if (this.timeBefore(middle) < time) low = middle + 1n;
      else high = middle;
    }
    return low;
  }

  /** In order. Neighbours may touch. */
  *periodsIn(stretch: Stretch): Iterable<Stretch> {
    for (const piece of cutTo(this.pieces, stretch))
      yield* piece.offset === undefined ? [piece] : this.week.periodsIn(piece, piece.offset);
  }

  private timeIn({ start, offset }: Piece, until: bigint): bigint {
    return offset === undefined
      ? until - start
      : this.week.timeBefore(until + offset) - this.week.timeBefore(start + offset);
  }
}
