/** One pass over the rows: each is read, and what it gives is saved, left out or listed as a problem. */
import { quote } from "../../base/errors";
import { giveWay, isTurnOver } from "../give-way";
import { type LeftOut, MAX_ROWS, type Row, isFilled, tooManyRows } from "../table";
import { Findings } from "./findings";
import type { Guess } from "./guess/guess";
import { otherReadings } from "./guess/other-readings";
import { doubtAbout } from "./guess/questions";
import type { Drafted, RowReader } from "./read/read";
import { type ImportProblem, ImportRefusal, MAX_PROBLEMS, answerOf, areAllForbidden, oneOf } from "./refusal";
import type { Save } from "./save/save";
import { type PreviewRow, Summariser, previewOf } from "./summary";
import { type RaisedWarning, type RowCode, warningOf } from "./warnings";

const MAX_LISTED = 1000;
/** After so many bad rows and no good one, skipping them is not worth offering. */
const HOPELESS = 5000;

const WARNED: Partial<Record<LeftOut, RowCode>> = {
  TOTAL: "TOTALS_SKIPPED",
  DAY_OFF: "DAYS_OFF_SKIPPED",
  NOTE: "NOTES_SKIPPED",
};

export class PresumedTooMuch extends Error {}

export class Pass {
  readonly summariser = new Summariser();
  readonly findings: Findings;
  /** How many intervals the file holds. */
  rows = 0;
  /** Rows that could not be read, or that clash. */
  readonly skipped: ImportProblem[] = [];
  problemCount = 0;
  readonly leftOut: { row: number; reason: LeftOut }[] = [];
  leftOutCount = 0;
  firstRead: PreviewRow | undefined;
  private readonly failed: Row[] = [];
  /** What the first problem was in. */
  private firstField: string | undefined;
  private readonly reader: RowReader;
  private readonly skipsInvalid: boolean;

  constructor(
    private readonly guess: Guess,
    readonly save: Save,
  ) {
    this.reader = guess.trials.readerOf(guess.recipe);
    this.findings = new Findings(guess, guess.trials.scope);
    this.skipsInvalid = guess.options.invalidRows === "SKIP";
  }

  /** Those that a question may be about. */
  get notableRows(): Row[] {
    return [...this.failed, ...this.findings.firstRows].sort((a, b) => a.number - b.number);
  }

  async run(): Promise<void> {
    const { reader, summariser, guess } = this;
    const { table, header, after, shapes } = guess.sample.layout;
    for (const row of table.opening.filter(
      ({ number, cells }) => number && number <= after && cells.some(isFilled),
    )) {
      this.leaveOut(row.number, "HEADING");
      const read = row.number === header.number ? undefined : guess.trials.readerOf(guess.recipe).read(row);
      if (read?.kind === "read" && read.drafts[0]!.draft.end)
        this.findings.note("ROWS_ABOVE_HEADER", row.number);
    }
    await this.save.all(this.drafts());
    // A notification has only one group's alerts, so it says nothing of the day's others.
    const span = shapes[0] === "ALERTS" ? undefined : summariser.daysSpanned;
    await this.save.finish(table, (name) => reader.hasName(name), span);
  }

  private async *drafts(): AsyncIterable<Drafted[]> {
    const { sample, options } = this.guess;
    for await (const rows of sample.layout.rows()) {
      const drafts: Drafted[] = [];
      for (const row of rows) {
        drafts.push(...this.draftsOf(row));
        const hasSeenEnough = this.problemCount >= (this.rows > 0 ? MAX_PROBLEMS : HOPELESS);
        if (hasSeenEnough && !this.skipsInvalid) throw await this.refusal();
        if (isTurnOver()) await giveWay();
      }
      yield drafts;
    }
    // Skipping every row would hide a question that settles them all.
    if (this.problemCount > 0 && (!this.skipsInvalid || !this.firstRead || options.mirror))
      throw await this.refusal();
  }

  async *warnings(): AsyncIterable<RaisedWarning> {
    const texts = [...this.reader.labels.leftOut].slice(0, 20).join(", ");
    yield* this.findings.warnings();
    if (texts) yield warningOf("TEXT_LEFT_OUT", [texts]);
    if (this.problemCount === 0) return;
    const doubt = await doubtAbout(this.failed, this.guess, this.firstField);
    yield warningOf("ROWS_SKIPPED", [this.problemCount, areAllForbidden(this.skipped)], doubt);
  }

  private leaveOut(row: number, reason: LeftOut): void {
    if (++this.leftOutCount <= MAX_LISTED) this.leftOut.push({ row, reason });
  }

  /** Those to save. After a problem that refuses the file, the rest is only checked. */
  private draftsOf(given: Row): Drafted[] {
    const { findings, save, guess } = this;
    const read = this.reader.read(given);
    if (read.kind === "left out") {
      // A grid has a header for each week, but a header that comes again in a plain table is worth a word.
      const code = WARNED[read.why === "HEADING" && !given.leftOut ? "TOTAL" : read.why];
      this.leaveOut(given.number, read.why);
      if (code) findings.note(code, given.number);
    } else if (read.kind === "problem") {
      if (guess.isPresumed) throw new PresumedTooMuch();
      if (this.skipped.length < MAX_LISTED) this.skipped.push(read.problem);
      if (++this.problemCount <= MAX_PROBLEMS) this.failed.push(given);
      if (this.problemCount === 1) this.firstField = read.field;
    }
    if (read.kind !== "read") return [];
    const { row, drafts, remarks } = read;
    this.firstRead ??= previewOf(drafts[0]!.draft, row.number);
    const kept = drafts.filter((drafted) => {
      const isSpare = findings.isRepeat(drafted, row) && guess.options.alike === "ONCE";
      const clash = !isSpare && save.leavesOut(drafted);
      if (isSpare) this.leaveOut(row.number, "ALIKE");
      else if (!clash) this.summariser.add(drafted.draft, row.number, drafted === drafts[0]);
      else if (this.skipped.length < MAX_LISTED) this.skipped.push(clash);
      return !isSpare && !clash;
    });
    findings.add(row, drafts, kept, remarks);
    if ((this.rows += kept.length) > MAX_ROWS) throw tooManyRows();
    return this.skipsInvalid || this.problemCount === 0 ? kept : [];
  }

  /** With the ways on that are worth offering. */
  private async refusal(): Promise<ImportRefusal> {
    const { rows, skipped, problemCount, firstField: field = "", guess } = this;
    const [first, { mirror, timeZone }, isTable] = [skipped[0]!, guess.options, guess.file.format !== "ics"];
    const { parameter = "", answers = [] } = (await doubtAbout(this.failed, guess, field)) ?? {};
    const note = `Leave out the rows that ${areAllForbidden(skipped) ? "are not yours" : "cannot be read"}`;
    const skipping = answerOf({ invalidRows: "SKIP", mirror: mirror ? "false" : undefined }, note);
    const readings = rows < problemCount && isTable ? (await otherReadings(guess, "start")).answers : [];
    const otherwise = readings.slice(rows > 0 ? 1 : 0);
    const unused = answerOf(
      { [`column.${field}`]: "" },
      `Do not use ${quote(first.column)} as the ${field === "timeZone" ? "zone" : field}`,
    );
    const without = isTable && /^(?:timeZone|tags|description|name|break)$/.test(field) ? [unused] : [];
    const isMostlyRead = rows > problemCount * 4 && problemCount < MAX_PROBLEMS;
    const doubts = [
      {
        parameter,
        answers: isMostlyRead && !/^(?:|dateOrder)$/.test(parameter) ? [...answers, skipping] : answers,
      },
      { parameter: "invalidRows", answers: rows > 0 ? [skipping, ...without, ...otherwise] : [] },
      { parameter: `column.${field}`, answers: without },
      { parameter: "column.start", answers: otherwise },
      oneOf("timeZone", first.code === "INVALID_TIME_ZONE" && !timeZone ? ["UTC"] : []),
    ];
    const why = " With mirror no row may be skipped, since its stored interval would be deleted.";
    const cause = mirror && this.skipsInvalid ? first.cause + why : first.cause;
    return new ImportRefusal([{ ...first, cause }, ...skipped.slice(1, MAX_PROBLEMS)], doubts);
  }
}
