/** Tells what an import replaced, left out, deleted or left behind. */
import type { SaveCounts } from "../../intervals/saving";
import { quote } from "../../base/errors";
import type { ImportOptions } from "./options";
import type { Plan } from "./plan";
import { type Doubt, type ImportProblem, areAllForbidden, oneOf } from "./refusal";
import type { ImportWarningCode, Warnings } from "./warnings";

/** As `ImportRun` counts them. */
interface Outcome {
  readonly counts: SaveCounts;
  readonly removed: number;
  readonly wouldMirror: boolean;
  readonly missing: readonly string[];
  readonly locked: readonly string[];
  readonly problems: readonly ImportProblem[];
  readonly problemCount: number;
  readonly leftOutCount: number;
  readonly overlapCount: number;
  /** Some of what was overwritten may have been another source's. */
  readonly isDoubted: boolean;
  /** The setting that would let the bad rows be read. */
  readonly doubt: Doubt | undefined;
}

const stored = (count: number): string => `${count} stored interval${count === 1 ? "" : "s"}`;

export function warnOfOutcome(
  outcome: Outcome,
  plan: Plan,
  options: ImportOptions,
  warnings: Warnings,
): void {
  const { counts, removed, wouldMirror, missing, locked } = outcome;
  const { problems, problemCount, leftOutCount, overlapCount, doubt } = outcome;
  const [were, names] = [options.dryRun ? "would be" : "were", missing.slice(0, 3).map(quote).join(", ")];
  // Whoever merges expects updates. They are told only where the import itself chose what names a row.
  const choseNames = plan.columns.isByName && !options.columns.name;
  if (counts.updated > 0 && (options.existing !== "MERGE" || choseNames || outcome.isDoubted)) {
    const byName = plan.columns.isByName && plan.file.format !== "ics";
    const asEntries =
      byName && !options.columns.name
        ? [{ value: "", parameters: { "column.name": "" }, note: "Keep both" }]
        : [];
    const answers = [
      ...(options.existing ? [] : [{ value: "SKIP", note: "Keep the stored ones" }]),
      ...asEntries,
    ];
    const advice = byName
      ? ", since they have the same names. To keep both, set column.name= so that rows are entries"
      : "";
    warnings.add(
      "REPLACED",
      `${stored(counts.updated)} ${options.dryRun || counts.updated > 1 ? were : "was"} replaced${advice}.`,
      {
        parameter: "existing",
        answers,
      },
    );
  }
  if (problemCount > 0)
    warnings.add(
      "ROWS_SKIPPED",
      `${problemCount} rows ${areAllForbidden(problems) ? "are not yours" : "could not be read"}, and were left out. See skipped.`,
      doubt,
    );
  const warnOfLeftOut = (code: ImportWarningCode, count: number, why: string): void => {
    const verb = count > 1 || options.dryRun ? were : "was";
    if (count > 0)
      warnings.add(code, `${count} of the file's intervals ${why}, and ${verb} left out. See skipped.`);
  };
  warnOfLeftOut("OVERLAPS_SKIPPED", overlapCount, "would break an overlap rule");
  warnOfLeftOut("NOT_YOURS_SKIPPED", leftOutCount - overlapCount, "would replace what you may not change");
  if (removed > 0 && !options.mirror)
    warnings.add(
      "REPEATS_REMOVED",
      `The calendar has cancelled ${stored(removed)}, or its series no longer have them. They ${were} deleted.`,
    );
  if (locked.length > 0)
    warnings.add(
      "LOCKED_NOT_IN_FILE",
      `Within its span, the file no longer has ${stored(locked.length)} with this tag that you may not change, such as ${quote(locked[0])}. Those stay, so a row that is a change to one is counted twice.`,
    );
  if (wouldMirror)
    warnings.add(
      "NOT_IN_FILE",
      `Within its span, the file no longer has ${stored(missing.length)} with this tag, such as ${names}. Set mirror=true to delete them.`,
      problemCount + overlapCount > 0 ? undefined : oneOf("mirror", ["true"]),
    );
  else if (missing.length > 0)
    warnings.add(
      "LOOKS_CHANGED",
      `New rows look like changes to ${stored(missing.length)}, such as ${names}, which may now be counted twice. Import each export with one tag and mirror=true to follow its changes.`,
    );
}
