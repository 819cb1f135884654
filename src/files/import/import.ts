/** The one pipeline: bytes, then rows, then drafts, then one write. */
import type { Database } from "../../database/database";
import { sql } from "../../database/sql";
import { currentEdit } from "../../intervals/history/edits";
import { type IntervalDraft, titleOf } from "../../intervals/interval";
import { checkTags } from "../../intervals/rules";
import { type SaveCounts, Saver } from "../../intervals/saving";
import { withPlainDigits } from "../../parse/language/digits";
import type { DateOrder } from "../../parse/options";
import { TimeReader } from "../../parse/time-reader";
import type { Clock } from "../../time/clock";
import { TimediffError } from "../../time/errors";
import { UNMETERED, type Warning } from "../../time/limits";
import { ZonedTime } from "../../time/zoned-time";
import { optionalZone, zoneNamed } from "../../time/zones/lookup";
import { giveWay, isTurnOver } from "../give-way";
import { type Row, Warnings, isFilled } from "../table";
import { BatchWriter } from "./batch-writer";
import { type Columns, findColumns, mappingOf } from "./columns";
import { Drafter } from "./drafter";
import { DUE, wordsOf } from "./header-words";
import { type HeadedTable, openTable } from "./open-table";
import type { Field, ImportOptions } from "./options";
import { type ImportProblem, ImportRefusal, MAX_PROBLEMS, questionIn } from "./refusal";
import { RowTimes } from "./row-times";
import { type Survey, firstRows, survey } from "./survey";
import { TotalsRows } from "./totals-rows";

export interface ImportReport extends SaveCounts, Pick<HeadedTable, "format" | "sheets"> {
  readonly dryRun: boolean;
  readonly rows: number;
  /** The id to undo it by. Null when nothing changed. */
  readonly edit: string | null;
  readonly sheet: string | undefined;
  readonly dateOrder: DateOrder | null;
  readonly headers: string[];
  readonly columns: Record<string, string[]>;
  readonly ignoredColumns: string[];
  readonly warnings: Warning[];
  readonly skipped: ImportProblem[];
  readonly skippedCount: number;
  readonly preview: object[];
}

const PREVIEW_ROWS = 20;
const MAX_SKIPPED_LISTED = 1000;
const ROWS_WORTH_ANALYSING = 5000;

async function settleColumns(
  source: HeadedTable,
  options: ImportOptions,
  warnings: Warnings,
): Promise<{ columns: Columns; found: Survey }> {
  const rows = await firstRows(source);
  const sample = options.locale
    ? rows.map((row) => ({ ...row, cells: row.cells.map(withPlainDigits) }))
    : rows;
  const asNamed = findColumns(source.header, sample, options, false);
  const mayBeEntries = asNamed.isByName && options.columns.name === undefined && source.format !== "ics";
  const found = await survey(source, asNamed, options.dateOrder, mayBeEntries);
  const columns = findColumns(source.header, sample, options, found.namesRepeat, warnings);
  return {
    columns,
    found: found.namesRepeat ? await survey(source, columns, options.dateOrder, false) : found,
  };
}

function previewOf(draft: IntervalDraft, row: number): object {
  const [start, end] = [draft.start, draft.end].map(
    (instant) => instant && new ZonedTime(instant, zoneNamed(draft.timeZone)),
  );
  const times = {
    start: draft.start.toString(),
    end: draft.end?.toString() ?? null,
    localStart: start!.local,
    localEnd: end?.local ?? null,
  };
  return { row, ...draft, title: titleOf(draft), ...times };
}

/** One pass over the rows, which saves them or finds what is wrong with them. */
class ImportRun {
  readonly preview: object[] = [];
  readonly problems: ImportProblem[] = [];
  problemCount = 0;
  rows = 0;

  constructor(
    private readonly source: HeadedTable,
    private readonly columns: Columns,
    private readonly drafter: Drafter,
    private readonly skipsInvalid: boolean,
    private readonly warnings: Warnings,
  ) {}

  async saveWith(saver: Saver): Promise<void> {
    const [totals, writer] = [new TotalsRows(this.columns), new BatchWriter(saver)];
    for await (const rows of this.source.table.rowsAfter(this.source.header)) {
      for (const row of rows) {
        if (totals.holds(row))
          this.warnings.add(
            "TOTALS_SKIPPED",
            `Row ${row.number}, and any others like it, sum up the data and were left out.`,
          );
        else if (this.draft(row, writer)) await writer.send();
        if (isTurnOver()) await giveWay();
      }
      await giveWay();
    }
    // Skipping every row would hide a question that settles them all.
    if (this.problemCount > 0 && (!this.skipsInvalid || this.rows === 0)) this.refuse();
    await writer.finish();
  }

  /** Whether a batch is ready. After a problem that refuses the file, the rest is only checked. */
  private draft(row: Row, writer: BatchWriter): boolean {
    try {
      const saving = this.drafter.savingOf(row);
      if (++this.rows <= PREVIEW_ROWS) this.preview.push(previewOf(saving.draft, row.number));
      return (this.skipsInvalid || this.problemCount === 0) && writer.add(saving);
    } catch (error) {
      if (!(error instanceof TimediffError)) throw error;
      const { headers, places } = this.columns;
      const column = headers[places[error.field as Field]?.[0] ?? -1] ?? null;
      if (++this.problemCount <= MAX_SKIPPED_LISTED)
        this.problems.push({ row: row.number, column, code: error.code, cause: error.message });
      if (!this.skipsInvalid && this.problemCount === MAX_PROBLEMS) this.refuse();
      return false;
    }
  }

  private refuse(): never {
    const problems = this.problems.slice(0, MAX_PROBLEMS);
    throw new ImportRefusal(problems, {
      headers: this.columns.headers.filter(isFilled),
      columns: mappingOf(this.columns),
      question: questionIn(problems),
    });
  }
}

/** All or nothing, and one edit. */
export async function importFile(
  database: Database,
  clock: Clock,
  bytes: Buffer,
  options: ImportOptions,
): Promise<ImportReport> {
  const { dryRun = false, existing = "REPLACE", numbers, locale } = options;
  optionalZone(options.timeZone);
  checkTags(options.tags);
  const warnings = new Warnings();
  const source = await openTable(bytes, options, new TimeReader(options, clock, UNMETERED), warnings);
  const { columns, found } = await settleColumns(source, options, warnings);
  const inclusiveEnd =
    options.inclusiveEnd ?? columns.places.end.some((place) => DUE.test(wordsOf(columns.headers[place]!)));
  const reader = new TimeReader(
    { dateOrder: found.dateOrder, numbers, locale, inclusiveEnd },
    clock,
    UNMETERED,
  );
  const purpose = dryRun ? "report" : "bulkWriteInTurn";
  const { run, drafter, counts, edit } = await database[purpose](async (client) => {
    const times = new RowTimes(columns, reader, options, found.hasMonthFirstDots, warnings);
    const drafter = new Drafter(source.table, columns, times, reader, options, warnings);
    const run = new ImportRun(source, columns, drafter, options.invalidRows === "SKIP", warnings);
    const saver = new Saver(client, existing, clock.now(), dryRun);
    await run.saveWith(saver);
    return { run, drafter, counts: saver.counts, edit: dryRun ? null : await currentEdit(client) };
  });
  // The planner needs fresh statistics sooner than autovacuum makes them.
  if (!dryRun && counts.created >= ROWS_WORTH_ANALYSING)
    await database.bulkWrite((client) => client.$executeRaw(sql`ANALYZE intervals`)).catch(() => undefined);

  if (drafter.endsArePlainDates && !inclusiveEnd && options.inclusiveEnd === undefined)
    warnings.add(
      "LAST_DAY_LEFT_OUT",
      "Every end is a plain date, and that last day is left out. Set inclusiveEnd=true to take it in.",
    );
  if (counts.updated > 0 && existing === "REPLACE")
    warnings.add(
      "REPLACED",
      `${counts.updated} stored intervals ${dryRun ? "would be" : "were"} replaced${columns.isByName && source.format !== "ics" ? ", since they have the same names. To keep both, set column.name= so that rows are entries" : ""}.`,
    );
  if (run.problemCount > 0)
    warnings.add(
      "ROWS_SKIPPED",
      `${run.problemCount} rows could not be read, and were left out. See skipped.`,
    );
  return {
    ...{
      dryRun,
      rows: run.rows,
      ...counts,
      edit: edit?.id ?? null,
      format: source.format,
      sheet: source.table.sheet,
      sheets: source.sheets,
    },
    ...{
      dateOrder: found.dateOrder ?? null,
      headers: columns.headers.filter(isFilled),
      columns: mappingOf(columns),
      ignoredColumns: columns.ignored,
    },
    ...{
      warnings: warnings.list(),
      skipped: run.problems,
      skippedCount: run.problemCount,
      preview: run.preview,
    },
  };
}
