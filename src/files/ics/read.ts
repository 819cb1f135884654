/** A calendar as a table: a row for each event, or for each of its repeats. */
import { TimediffError } from "../../time/errors";
import { type Meter, overLimit } from "../../time/limits";
import type { Bounds } from "../../time/period";
import { UTC, type Zone } from "../../time/zones/zone";
import { giveWay } from "../give-way";
import { ImportQuestion } from "../import/refusal";
import { MAX_ROWS, type Row, type Table, type Warnings, tooManyRows } from "../table";
import type { TextFile } from "../text/decode";
import { type Block, blocksOf, parseBlock } from "./components";
import { type CalendarContext, CalendarEvent, EVENT_HEADERS } from "./event";
import { CalendarZones } from "./zones";

const MAX_EXPANDING_MS = 60_000;
const ROWS_AT_ONCE = 100;

/** A rule's cost cannot be told from its text, so the time that rules take is what is limited. */
class ExpansionMeter implements Meter {
  private spentMs = 0;

  spend(): void {
    if (this.spentMs > MAX_EXPANDING_MS)
      throw overLimit("The calendar's repeats take too long to work out. Set during to a shorter range.");
  }

  timed<T>(work: () => T): T {
    const began = performance.now();
    try {
      return work();
    } finally {
      this.spentMs += performance.now() - began;
    }
  }
}

class Calendar implements Table, CalendarContext {
  readonly opening = [{ number: 0, cells: EVENT_HEADERS }];
  readonly meter = new ExpansionMeter();
  readonly zones = new CalendarZones(this.meter);
  private statedZone: Zone | undefined;
  /** The line of the newest copy of each event, and of each repeat that has an event of its own. */
  private readonly newest = new Map<string, { line: number; sequence: number }>();
  private readonly cancelled = new Set<string>();

  constructor(
    private readonly file: TextFile,
    private readonly givenZone: Zone | undefined,
    readonly during: Bounds | undefined,
    private readonly warnings: Warnings,
  ) {}

  homeZone(): Zone {
    return this.givenZone ?? this.statedZone ?? UTC;
  }

  floatingZone(): Zone {
    if (!this.givenZone && !this.statedZone)
      this.warnings.add(
        "READ_AS_UTC",
        "Some events name no zone, and were read as UTC. Set timeZone to the zone that they are in.",
      );
    return this.homeZone();
  }

  /** A zone, or a repeat's own event, may come after the events that depend on it. */
  async index(): Promise<void> {
    let events = 0;
    for await (const block of this.blocks()) {
      if (block.kind === "VTIMEZONE") this.zones.define(block);
      else if (block.kind === "VEVENT" && ++events > MAX_ROWS) throw tooManyRows();
      else if (/^X-WR-TIMEZONE[;:]/i.test(block.text))
        this.statedZone = this.attempt(() => this.zones.named(block.text.split(":")[1]!.trim()));
      else if (/^(?:VTODO|VJOURNAL)$/.test(block.kind))
        this.warnings.add(
          "NOT_EVENTS",
          "The calendar's tasks and journal entries were left out. Only events are imported.",
        );
    }
    for await (const block of this.blocks()) {
      const event = block.kind === "VEVENT" ? this.attempt(() => this.eventOf(block)) : undefined;
      const key = event && this.attempt(() => event.key);
      if (!event || key === undefined) continue;
      if (event.isCancelled && key === event.uid) this.cancelled.add(key);
      if (event.sequence >= (this.newest.get(key)?.sequence ?? 0))
        this.newest.set(Buffer.from(key).toString(), { line: block.line, sequence: event.sequence });
    }
  }

  async *rowsAfter(): AsyncIterable<Row[]> {
    for await (const block of this.blocks()) {
      if (block.kind !== "VEVENT") continue;
      const rows = /^RRULE/im.test(block.text)
        ? this.meter.timed(() => this.rowsOf(block))
        : this.rowsOf(block);
      while (rows.length > 0) yield rows.splice(0, ROWS_AT_ONCE);
    }
  }

  private rowsOf(block: Block): Row[] {
    try {
      const event = this.eventOf(block);
      const { key, uid = "" } = event;
      if (
        event.isCancelled ||
        (key !== uid && this.cancelled.has(uid)) ||
        (key !== undefined && this.newest.get(key)?.line !== block.line)
      )
        return [];
      return [...event.rows((name) => this.newest.has(name))];
    } catch (error) {
      if (
        !(error instanceof TimediffError) ||
        error instanceof ImportQuestion ||
        error.code === "LIMIT_EXCEEDED"
      )
        throw error;
      return [{ number: block.line, cells: [], problem: error }];
    }
  }

  private eventOf(block: Block): CalendarEvent {
    return new CalendarEvent(parseBlock(block), block.line, this);
  }

  /** What is wrong with an event is reported later, with its row. */
  private attempt<T>(work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      if (error instanceof TimediffError) return undefined;
      throw error;
    }
  }

  private async *blocks(): AsyncIterable<Block> {
    for (const blocks of blocksOf(this.file)) {
      yield* blocks;
      await giveWay();
    }
  }
}

export async function calendarTable(
  file: TextFile,
  zone: Zone | undefined,
  during: Bounds | undefined,
  warnings: Warnings,
): Promise<Table> {
  const calendar = new Calendar(file, zone, during, warnings);
  await calendar.index();
  return calendar;
}
