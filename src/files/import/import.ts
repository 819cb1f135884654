/** An import in three steps: `guess` gives a recipe, `read` makes drafts of the rows under it, and `save` stores them. */
import type { Client, Database } from "../../database/database";
import { UnexplainedOverlap } from "../../database/errors";
import { EVERY_INTERVAL, inOrder } from "../../database/scoped-client";
import { sql } from "../../database/sql";
import { currentEdit } from "../../intervals/history/edits";
import { rulesIn } from "../../intervals/overlaps/overlap-rules";
import { checkTags } from "../../intervals/rules";
import { Barred, type SaveCounts } from "../../intervals/saving";
import type { Clock } from "../../time/clock";
import type { Warning } from "../../base/errors";
import { optionalZone } from "../../time/zones/lookup";
import type { OpenFile } from "../open-file";
import { isFilled } from "../table";
import { adviceOn, unruledColumnsIn } from "./guess/advice";
import { type Guess, Guesser, rangeOf } from "./guess/guess";
import { Asker } from "./guess/questions";
import type { ImportOptions } from "./options";
import { Pass, PresumedTooMuch } from "./pass";
import { attributeKeyOf } from "./read/labels";
import { readerOf } from "./read/row-times";
import { MAIN_FIELDS, type Recipe, type Settings, isByName, queryOfRecipe } from "./recipe";
import { ImportError, type ImportProblem, type Question, oneOf } from "./refusal";
import type { AffectedRow } from "./save/affected";
import { type Clashes, hasOverlap, refusalFor } from "./save/clashes";
import { Save, type SaveRequest } from "./save/save";
import type { PreviewRow, Summary } from "./summary";
import { type ImportWarningCode, type RaisedWarning, warningOf } from "./warnings";

export interface ImportReport extends SaveCounts {
  readonly dryRun: boolean;
  /** How many intervals the file holds. */
  readonly rows: number;
  readonly removed: number;
  /** The id to undo it by. Null when nothing changed. */
  readonly edit: string | null;
  readonly summary: Summary;
  readonly format: OpenFile["format"];
  readonly sheet: string | undefined;
  readonly sheets: string[] | undefined;
  readonly recipe: string;
  readonly dateOrder: Settings["dateOrder"] | null;
  readonly headers: string[];
  readonly columns: Record<string, string[]>;
  readonly ignoredColumns: string[];
  readonly warnings: (Warning<ImportWarningCode> & { question?: Question })[];
  readonly skipped: ImportProblem[];
  readonly skippedCount: number;
  readonly leftOut: Pass["leftOut"];
  readonly leftOutCount: number;
  readonly affected: AffectedRow[];
  /** Given back as `expect`, it refuses a save that would replace or delete anything else. */
  readonly stamp: string;
  readonly preview: PreviewRow[];
}

const ROWS_WORTH_ANALYSING = 5000;
/** A row that is left out may keep a stored interval where another row wants to go, which takes another pass to find. */
const MAX_PASSES = 5;
const TOO_MANY_PASSES =
  "Skipping rows keeps their stored intervals in the way of further rows, so settle the clash first.";
const SKIPPING_WOULD_DELETE =
  "This import also deletes stored intervals, so no row may be skipped: it may be what replaces one.";

/** How the file was read, as a reply or a refusal shows it. */
function shown(recipe: Recipe): Pick<ImportReport, "recipe" | "headers" | "columns"> {
  const columns: ImportReport["columns"] = {};
  for (const field of [...MAIN_FIELDS, "break", "pairs"] as const)
    if (MAIN_FIELDS.includes(field) || recipe.columns[field].length > 0)
      columns[field] = recipe.columns[field].map(({ header, place }) => header || `#${place + 1}`);
  columns.attributes = [...new Set(recipe.attributes.map((column) => attributeKeyOf(column)))];
  return { recipe: queryOfRecipe(recipe), headers: recipe.headers.filter(isFilled), columns };
}

function requestOf(
  { recipe, options, sample, mayBeEntries }: Guess,
  clock: Clock,
  dryRun: boolean,
): SaveRequest {
  const { columns, attributes, identifiedBy: identifying, settings } = recipe;
  const marks = [...columns.id, ...columns.person].map((column) => attributeKeyOf(column, settings));
  const markKeys = sample.layout.shapes[0] === "ALERTS" ? [...identifying] : marks;
  const comparesTitles = settings.naming === "UNTITLED" && !attributes.includes(columns.title[0]!);
  const matching = { markKeys, identifying, comparesTitles, mayBeEntries, isByName: isByName(recipe) };
  return { ...options, ...matching, dryRun, during: rangeOf(options, clock), now: clock.now() };
}

class Import {
  private readonly guesser: Guesser;
  private guess: Guess | undefined;
  private pass: Pass | undefined;

  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
    bytes: Buffer,
    private readonly options: ImportOptions,
  ) {
    this.guesser = new Guesser(bytes, options, clock, database.scope);
  }

  private get asker(): Asker {
    return new Asker(this.guesser, this.options, this.guess, this.pass?.notableRows);
  }

  async report(mayPresume = true): Promise<ImportReport> {
    try {
      this.guess = await this.guesser.settled(mayPresume && !this.options.existing);
      return await this.reportOn(this.guess, await this.save(this.guess));
    } catch (error) {
      if (error instanceof PresumedTooMuch) return this.again();
      if (!(error instanceof ImportError)) throw error;
      const question = await this.asker.question(error.doubts, this.pass?.firstRead);
      Object.assign(error.details, this.guess && shown(this.guess.recipe), { question });
      throw error;
    }
  }

  private again(): Promise<ImportReport> {
    [this.guess, this.pass] = [undefined, undefined];
    return this.report(false);
  }

  /** The id of its edit. Where an overlap rule or the scope refuses the write, a dry run finds the rows. */
  private async save(guess: Guess): Promise<string | null> {
    const { database, options } = this;
    const leftOut: Clashes = new Map();
    for (let passes = 1; ; passes++) {
      const isLast = passes === MAX_PASSES;
      let refusal: unknown;
      try {
        if (!options.dryRun) return await this.write(guess, leftOut);
      } catch (error) {
        if (!(error instanceof UnexplainedOverlap || error instanceof Barred)) throw error;
        refusal = error;
      }
      const rehearse = (client: Client): Promise<Save> => this.run(client, guess, true, leftOut);
      const { clashes, removed, missing } = await database.read(rehearse, { isLong: true });
      if (clashes.size === 0 && options.dryRun) return null;
      if (clashes.size === 0 && isLast) throw refusal;
      const wouldDelete = (removed > 0 || options.mirror) && hasOverlap(clashes);
      const whyNoSkipping = wouldDelete ? SKIPPING_WOULD_DELETE : isLast ? TOO_MANY_PASSES : undefined;
      if (clashes.size > 0 && (options.invalidRows !== "SKIP" || whyNoSkipping))
        throw refusalFor(clashes, whyNoSkipping, !!missing.tagged, guess.mayBeEntries);
      for (const [place, clash] of clashes) leftOut.set(place, clash);
    }
  }

  private async run(client: Client, guess: Guess, dryRun: boolean, leftOut: Clashes): Promise<Save> {
    const save = new Save(
      inOrder(client),
      requestOf(guess, this.clock, dryRun),
      await rulesIn(client),
      leftOut,
    );
    this.pass = new Pass(guess, save);
    await this.pass.run();
    return save;
  }

  private async write(guess: Guess, leftOut: Clashes): Promise<string | null> {
    const { database } = this;
    const work = (client: Client): ReturnType<typeof currentEdit> =>
      this.run(client, guess, false, leftOut).then(() => currentEdit(client));
    const edit = await database.write(work, { isBulk: true, waits: "at once" });
    // The planner of Postgres needs fresh statistics sooner than autovacuum makes them.
    if (this.pass!.save.saver.counts.created >= ROWS_WORTH_ANALYSING)
      await database
        .write((client) => client.$executeRaw(sql`ANALYZE ${EVERY_INTERVAL}`), { isBulk: true })
        .catch(() => undefined);
    return edit?.id ?? null;
  }

  private async *warningsOfReading(guess: Guess, pass: Pass, names: string[]): AsyncIterable<RaisedWarning> {
    const others = names.filter((name) => name !== guess.sheet.name && this.options.sheet === undefined);
    const doubt = oneOf("sheet", others);
    yield* this.guesser.warnings.values();
    // A JSON file has many lists that are no tables at all.
    if (others.length > 0 && (guess.file.format !== "json" || (await this.asker.question([doubt]))))
      yield warningOf("OTHER_SHEETS", [guess.sheet.name!, names], doubt);
    yield* adviceOn(guess);
    yield* pass.warnings();
    yield* unruledColumnsIn(guess.recipe, pass.save.rules);
  }

  private async reportOn(guess: Guess, edit: string | null): Promise<ImportReport> {
    const { options, asker } = this;
    const { rows, save, summariser, findings, skipped, problemCount, leftOut, leftOutCount } = this.pass!;
    const { file, sheet, recipe } = guess;
    const names = file.sheets.flatMap(({ name }) => name ?? []);
    const warnings: ImportReport["warnings"] = [];
    const warn = async ({ code, message, doubt }: RaisedWarning, asks: boolean): Promise<unknown> =>
      warnings.push({ code, message, question: asks && doubt ? await asker.question([doubt]) : undefined });
    // A recipe has answered every question about reading.
    for await (const warning of this.warningsOfReading(guess, this.pass!, names))
      await warn(warning, options.guess);
    for (const warning of save.warnings(problemCount > 0)) await warn(warning, true);
    const isInUtc = findings.found.has("READ_AS_UTC") && !findings.found.has("ownZone");
    return {
      dryRun: options.dryRun ?? false,
      rows,
      ...save.saver.counts,
      removed: save.removed,
      edit,
      summary: summariser.summary,
      format: file.format,
      sheet: sheet.name,
      sheets: names.length > 0 ? names : undefined,
      dateOrder: recipe.settings.dateOrder ?? null,
      ...shown(isInUtc ? { ...recipe, settings: { ...recipe.settings, timeZone: "UTC" } } : recipe),
      ignoredColumns: recipe.ignored.map(({ header }) => header),
      warnings,
      skipped,
      skippedCount: problemCount + save.leftOut.length,
      leftOut,
      leftOutCount,
      affected: Object.values(save.affected.listed).flat(),
      stamp: save.affected.stamp,
      preview: save.preview,
    };
  }
}

/** All or nothing, and one edit. */
export function importFile(
  database: Database,
  clock: Clock,
  bytes: Buffer,
  options: ImportOptions,
): Promise<ImportReport> {
  optionalZone(options.timeZone);
  checkTags(options.tags);
  readerOf(options, clock);
  return new Import(database, clock, bytes, options).report();
}
