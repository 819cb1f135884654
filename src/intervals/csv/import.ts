import { setImmediate as yieldToOthers } from "node:timers/promises";
import type { Database } from "../../database/database";
import { sql } from "../../database/sql";
import type { DateOrder, NumberMeaning } from "../../parse/options";
import { TimeReader } from "../../parse/time-reader";
import type { Clock } from "../../time/clock";
import { TimediffError, badInput, quote } from "../../time/errors";
import { UNMETERED } from "../../time/limits";
import { optionalZone } from "../../time/zones/lookup";
import { type SaveCounts as BulkCounts, Saver } from "../saving";
import type { IntervalDraft } from "../interval";
import { draftOf } from "../rules";
import type { Field } from "./columns";
import { settleDateOrder } from "./date-order";
import { decode } from "./decode";
import { type ImportProblem, ImportRefusal, MAX_PROBLEMS } from "./refusal";
import { inputOf } from "./row-input";
import { type Table, readTable } from "./table";

export interface ImportOptions {
  /** For rows that have no time zone of their own. */
  timeZone?: string;
  dateOrder?: DateOrder;
  numbers?: NumberMeaning;
  encoding?: string;
  dryRun?: boolean;
}

export interface ImportReport extends BulkCounts {
  readonly dryRun: boolean;
  readonly rows: number;
  readonly dateOrder: DateOrder | null;
  readonly ignoredColumns: string[];
}

const ROWS_BETWEEN_PAUSES = 500;
const ROWS_WORTH_ANALYSING = 5000;

async function draftsOf(
  { columns, rows }: Table,
  timeZone: string | undefined,
  reader: TimeReader,
): Promise<IntervalDraft[]> {
  const drafts: IntervalDraft[] = [];
  const problems: ImportProblem[] = [];
  const rowOfName = new Map<string, number>();
  for (const [index, { number, cells }] of rows.entries()) {
    if (index % ROWS_BETWEEN_PAUSES === 0) await yieldToOthers();
    try {
      const input = inputOf(cells, columns, reader);
      input.timeZone ??= timeZone;
      const draft = draftOf(input, reader);
      const earlier = rowOfName.get(draft.name);
      if (earlier !== undefined)
        throw badInput(`The name ${quote(draft.name)} is also in row ${earlier}. Names must differ.`, "name");
      rowOfName.set(draft.name, number);
      drafts.push(draft);
    } catch (error) {
      if (!(error instanceof TimediffError)) throw error;
      const place = error.field === undefined ? undefined : columns.places[error.field as Field][0];
      const column = place === undefined ? null : columns.headers[place]!;
      if (problems.push({ row: number, column, code: error.code, cause: error.message }) === MAX_PROBLEMS)
        break;
    }
  }
  if (problems.length > 0) throw new ImportRefusal(problems);
  return drafts;
}

export class CsvImporter {
  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
  ) {}

  /** Saves by name, all or nothing. */
  async import(bytes: Buffer, options: ImportOptions): Promise<ImportReport> {
    const { drafts, ...found } = await this.read(bytes, options);
    const dryRun = options.dryRun ?? false;
    const counts = await this.write(drafts, dryRun);
    // The planner needs fresh statistics, and the embedded database has no autovacuum to make them.
    if (!dryRun && counts.created >= ROWS_WORTH_ANALYSING) {
      await this.database
        .bulkWrite((client) => client.$executeRaw(sql`ANALYZE intervals`))
        .catch(() => undefined);
    }
    return { dryRun, rows: drafts.length, ...counts, ...found };
  }

  private async read(
    bytes: Buffer,
    options: ImportOptions,
  ): Promise<{ drafts: IntervalDraft[] } & Pick<ImportReport, "dateOrder" | "ignoredColumns">> {
    optionalZone(options.timeZone);
    const table = await readTable(decode(bytes, options.encoding));
    const dateOrder = settleDateOrder(table, options.dateOrder);
    const reader = new TimeReader({ dateOrder, numbers: options.numbers }, this.clock, UNMETERED);
    const drafts = await draftsOf(table, options.timeZone, reader);
    return { drafts, dateOrder: dateOrder ?? null, ignoredColumns: table.columns.ignored };
  }

  private async write(drafts: IntervalDraft[], dryRun: boolean): Promise<BulkCounts> {
    return this.database[dryRun ? "snapshot" : "bulkWrite"](async (client) => {
      const saver = new Saver(client, "REPLACE", this.clock.now(), dryRun);
      for (let from = 0; from < drafts.length; from += 1000)
        await saver.save(
          drafts.slice(from, from + 1000).map((draft) => ({ draft, kept: "title attributes" })),
        );
      return saver.counts;
    });
  }
}
