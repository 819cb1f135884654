/** The third step: drafts are matched with what is stored and saved, and what the file no longer has is found. */
import type { Client } from "../../../database/database";
import { Guard } from "../../../intervals/guard";
import { type SavedInterval, titleOf } from "../../../intervals/interval";
import { type Cancellations, Leftovers } from "../../../intervals/leftovers";
import type { OverlapRule } from "../../../intervals/overlaps/claims";
import { checkTags } from "../../../intervals/rules";
import { type Existing, Saver, type Saving, overlayOf } from "../../../intervals/saving";
import { type Matching, StoredEntries } from "../../../intervals/stored-entries";
import { TimediffError } from "../../../base/errors";
import type { Instant } from "../../../time/instant";
import type { Bounds } from "../../../time/period";
import type { ImportOptions } from "../options";
import type { Drafted } from "../read/read";
import { type ImportProblem, type Obstacle, answerOf, oneOf } from "../refusal";
import { type PreviewRow, previewOf } from "../summary";
import { type RaisedWarning, warningOf } from "../warnings";
import { Affected, inWords, lossesOf, typedInto } from "./affected";
import { type Clashes, ClashFinder, obstacleOf, placeOf } from "./clashes";
import { Spellings } from "./spellings";

const BATCH_ROWS = 500;
const BATCH_CHARACTERS = 500_000;
const PREVIEW_ROWS = 20;

type Asked =
  "dryRun" | "existing" | "tags" | "mirror" | "lookAlikes" | "expect" | "emptyCells" | "respell" | "timeZone";

export interface SaveRequest extends Pick<ImportOptions, Asked>, Matching {
  /** The attributes of the id and the person. */
  readonly markKeys: string[];
  readonly isByName: boolean;
  /** The import chose the names itself, so the caller may not expect them to replace anything. */
  readonly mayBeEntries: boolean;
  readonly during: Bounds | undefined;
  readonly now: Instant;
}

type RowSaving = Saving & { readonly row: number };

export class Save {
  readonly saver: Saver;
  readonly affected = new Affected();
  readonly preview: PreviewRow[] = [];
  /** What a dry run found that a rule or the scope would refuse, and what earlier passes found and this one left out. */
  readonly clashes: Clashes = new Map();
  readonly leftOut: ImportProblem[] = [];
  removed = 0;
  /** The stored intervals that stay, though a mirror would delete them, or though they look like rows of the file. */
  missing: Partial<Record<"tagged" | "alike", [count: number, some: string]>> = {};
  /** Something stored is lost only because the file has nothing in its place. */
  private clears = false;
  private gone = new Set<string>();
  private readonly existing: Existing;
  private readonly tags: string[];
  private readonly guard: Guard;
  private readonly entries: StoredEntries;
  private readonly leftovers: Leftovers;
  private readonly spellings: Spellings;
  private readonly clashFinder: ClashFinder | undefined;

  constructor(
    private readonly client: Client,
    private readonly request: SaveRequest,
    readonly rules: readonly OverlapRule[],
    private readonly earlierClashes: Clashes,
  ) {
    const { existing = "REPLACE", dryRun = false, markKeys, mirror } = request;
    this.existing = existing === "REPLACE" && request.emptyCells === "KEEP" ? "MERGE" : existing;
    this.tags = checkTags(request.tags);
    this.saver = new Saver(client, this.existing, request.now, dryRun);
    this.guard = new Guard({ tags: this.tags, markKeys, mirrors: mirror }, client.scope);
    this.entries = new StoredEntries(client, this.guard, { ...request, isDryRun: dryRun });
    this.leftovers = new Leftovers(client, this.guard, dryRun);
    this.spellings = new Spellings(client, request.respell === false ? [] : rules);
    this.clashFinder = dryRun && rules.length > 0 ? new ClashFinder(client, this.saver, rules) : undefined;
  }

  leavesOut({ row, draft }: Drafted): ImportProblem | undefined {
    const clash =
      this.earlierClashes.size > 0 ? this.earlierClashes.get(placeOf(row, draft.start)) : undefined;
    if (clash) this.leftOut.push(clash);
    return clash;
  }

  /** Postgres writes one batch while the next is being read and made ready to send. */
  async all(drafts: AsyncIterable<Drafted[]>): Promise<void> {
    let [batch, characters, writing] = [[] as RowSaving[], 0, Promise.resolve()];
    try {
      for await (const some of drafts)
        for (const drafted of some) {
          const { title, description, attributes, tags } = drafted.draft;
          characters += (title?.length ?? 0) + (description?.length ?? 0) + tags.join().length;
          for (const { key, value } of attributes) characters += key.length + value.length;
          if (batch.push(this.savingOf(drafted)) < BATCH_ROWS && characters < BATCH_CHARACTERS) continue;
          const before = writing;
          [writing, batch, characters] = [this.write(await this.placed(batch)), [], 0];
          // Its failure is thrown by the next wait.
          writing.catch(() => undefined);
          await before;
        }
    } finally {
      // No statement may still be running when the transaction ends.
      await writing.catch(() => undefined);
    }
    await writing;
    await this.write(await this.placed(batch));
  }

  private savingOf({ draft, labels, end, timeZone, naming, row }: Drafted): RowSaving {
    const [{ tags, existing }, { title, attributes, description }] = [this, labels];
    const keeps = this.request.emptyCells === "KEEP";
    const said = { title, attributes, description, end, timeZone, tags: labels.tags ?? tags[0] };
    if (keeps) Object.assign(said, { end: end ?? undefined, description: description || undefined });
    const overlay = overlayOf(said, existing, existing === "MERGE" && (keeps || !labels.tags));
    const tagged = tags.length > 0 ? { ...draft, tags: checkTags([...draft.tags, ...tags]) } : draft;
    return { row, naming, overlay, draft: tagged };
  }

  private async placed(batch: RowSaving[]): Promise<RowSaving[]> {
    const { dryRun, lookAlikes, markKeys, respell } = this.request;
    const respelt = await this.spellings.respelt(batch);
    const placed = await this.entries.placed(respell ? respelt : batch);
    const barred = dryRun ? await this.saver.barredAmong(placed) : undefined;
    const locked = barred?.size ? await this.leftovers.seen([...barred.keys()]) : [];
    const locks = new Map(locked.map((stored) => [stored.name, this.lockOn(stored)]));
    const named = placed.filter(({ draft: { name, start }, row }) => {
      const { code, message: cause = "" } = barred?.get(name) ?? {};
      if (code)
        this.clashes.set(placeOf(row, start), {
          row,
          column: null,
          code,
          cause,
          name,
          obstacle: locks.get(name),
        });
      return !code;
    });
    for (const { draft, row } of named.slice(0, PREVIEW_ROWS - this.preview.length))
      this.preview.push(previewOf(draft, row));
    if (lookAlikes !== "KEEP")
      await this.leftovers.compare(named, markKeys, this.tags, lookAlikes === "REPLACE");
    return named;
  }

  private lockOn(stored: SavedInterval): Obstacle {
    const locking = stored.attributes.filter(({ key, value }) =>
      this.client.scope.own.some((own) => own.key === key && own.value !== value),
    );
    return { title: titleOf(stored), ...obstacleOf(stored, locking) };
  }

  private async write(named: RowSaving[]): Promise<void> {
    await this.saver.save(named, (stored, saving) => {
      const losses = lossesOf(stored, saving, this.existing === "MERGE");
      this.clears ||= losses.some(
        (loss) => loss !== "start" && !(loss === "description" && saving.draft.description),
      );
      this.affected.add("REPLACE", stored, losses);
    });
    await this.clashFinder?.add(named);
  }

  /** A calendar's series replaces its own repeats. Anything else is deleted only when the caller asks. */
  async finish(
    table: Cancellations,
    hasName: (name: string) => boolean,
    span: Bounds | undefined,
  ): Promise<void> {
    const { leftovers, affected, tags } = this;
    const { during, mirror, lookAlikes, isByName, expect } = this.request;
    const barred = new Set([...this.earlierClashes.values()].map(({ name }) => name));
    leftovers.isInFile = (name) => hasName(name) || this.entries.has(name) || barred.has(name);
    const cancelled = /REPLACE|MERGE/.test(this.existing) ? await leftovers.cancelledBy(table, during) : [];
    const range = tags.length > 0 && (during ?? span);
    const tagged = range ? await leftovers.tagged(tags, range, isByName) : [];
    const alike = leftovers.lookAlikes;
    this.gone = new Set(cancelled.concat(mirror ? tagged : [], lookAlikes === "REPLACE" ? alike : []));
    this.removed = await leftovers.remove([...this.gone], (stored) =>
      affected.add("DELETE", stored, typedInto(stored, tags)),
    );
    this.missing = { tagged: await this.thoseLeft(tagged), alike: await this.thoseLeft(alike) };
    for (const clash of (await this.clashFinder?.find(this.gone)) ?? []) this.clashes.set(...clash);
    if (expect === undefined || expect === affected.stamp || this.clashes.size > 0) return;
    const message =
      "What this import would replace or delete has changed since its dry run. Nothing was saved.";
    throw new TimediffError("VERSION_CONFLICT", `${message} Do a dry run again.`, "expect");
  }

  private async thoseLeft(names: string[]): Promise<[number, string] | undefined> {
    const left = names.filter((name) => !this.gone.has(name));
    if (left.length === 0) return undefined;
    const some = await this.leftovers.seen(left.slice(0, 3));
    const shown = some.map((each) =>
      previewOf({ ...each, timeZone: this.request.timeZone ?? each.timeZone }),
    );
    return [left.length, inWords(shown)];
  }

  /** `hasSkipped` is whether rows could not be read, so that a mirror would delete what they stand for. */
  *warnings(hasSkipped: boolean): Iterable<RaisedWarning> {
    const { affected, missing, removed, leftOut } = this;
    const { dryRun = false, mayBeEntries, existing, mirror, lookAlikes } = this.request;
    const [{ updated }, losses, { locked }] = [this.saver.counts, [...affected.losses], this.leftovers];
    const answers = [
      !existing && answerOf({ existing: "SKIP" }, "Keep the stored ones"),
      mayBeEntries && answerOf({ "column.name": "" }, "Keep both"),
      this.clears && answerOf({ emptyCells: "KEEP" }, "Keep what the file lacks"),
    ];
    const doubt = { parameter: "existing", answers: answers.filter((answer) => answer !== false) };
    // Whoever merges expects updates. They are told only where the import itself chose what names a row.
    const isUnexpected = mayBeEntries || this.guard.doubted.length > 0 || (!existing && losses.length > 0);
    if (updated > 0 && (this.existing !== "MERGE" || isUnexpected))
      yield warningOf(
        "REPLACED",
        [updated, dryRun, inWords(affected.listed.REPLACE), losses, mayBeEntries, this.clears],
        doubt,
      );
    if (this.spellings.unusual.size > 0 && !this.request.respell)
      yield warningOf("UNUSUAL_SPELLING", [[...this.spellings.unusual]], oneOf("respell", ["true", "false"]));
    const overlaps = leftOut.filter(({ code }) => code === "OVERLAP").length;
    if (overlaps > 0) yield warningOf("OVERLAPS_SKIPPED", [overlaps, dryRun]);
    if (leftOut.length > overlaps) yield warningOf("NOT_YOURS_SKIPPED", [leftOut.length - overlaps, dryRun]);
    if (removed > 0 && !mirror && lookAlikes !== "REPLACE")
      yield warningOf("REPEATS_REMOVED", [removed, dryRun]);
    if (locked.length > 0) yield warningOf("LOCKED_NOT_IN_FILE", [locked.length, locked[0]!]);
    const mirrors = oneOf("mirror", hasSkipped || overlaps > 0 ? [] : ["true"]);
    if (missing.tagged) yield warningOf("NOT_IN_FILE", missing.tagged, mirrors);
    if (missing.alike)
      yield warningOf("LOOKS_CHANGED", missing.alike, oneOf("lookAlikes", ["REPLACE", "KEEP"]));
    yield* this.guard.warnings(this.gone);
  }
}
