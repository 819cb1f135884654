/** Finds the rows that an overlap rule would refuse, in a dry run, which has no constraint to ask. */
import type { Client } from "../../../database/database";
import { sql } from "../../../database/sql";
import { type Attribute, type IntervalDraft, titleOf } from "../../../intervals/interval";
import { type OverlapRule, claimedValue, clashingWith } from "../../../intervals/overlaps/claims";
import { holding, timesOf } from "../../../intervals/overlaps/clashes";
import { type IntervalRow, PACKED_ROW, extraNanos, intervalOf, toMillisecond } from "../../../intervals/rows";
import type { Saver, Saving } from "../../../intervals/saving";
import { quote } from "../../../base/errors";
import type { Instant } from "../../../time/instant";
import { giveWay } from "../../give-way";
import { type ImportProblem, ImportRefusal, MAX_PROBLEMS, type Obstacle } from "../refusal";

const CLAIMS_AT_ONCE = 20_000;

/** By `placeOf`. A row also clashes with a stored interval of its name that is not the caller's. */
export type Clashes = Map<string, ImportProblem>;

/** One row can hold several intervals, as a repeating event does. */
export const placeOf = (row: number, start: Instant): string => `${row} ${start.toString()}`;

export const hasOverlap = (clashes: Clashes): boolean =>
  [...clashes.values()].some(({ code }) => code === "OVERLAP");

export function obstacleOf(
  { start, end }: Pick<IntervalDraft, "start" | "end">,
  attributes: Attribute[],
): Obstacle {
  return { start: start.toString(), end: end?.toString() ?? null, attributes };
}

interface Claim {
  readonly row: number;
  readonly isNew: boolean;
  readonly value: string;
  readonly start: Instant;
  readonly end: Instant | null;
}

function byValueAndStart(a: Claim, b: Claim): number {
  if (a.value !== b.value) return a.value < b.value ? -1 : 1;
  return a.start.equals(b.start) ? a.row - b.row : a.start.isBefore(b.start) ? -1 : 1;
}

export class ClashFinder {
  private readonly claims: Map<OverlapRule, Claim[]>;
  /** The stored intervals that the file changes. Where they are now does not matter. */
  private readonly changed: string[] = [];
  private readonly found: Clashes = new Map();

  constructor(
    private readonly client: Client,
    private readonly saver: Saver,
    rules: readonly OverlapRule[],
  ) {
    this.claims = new Map(rules.map((rule) => [rule, []]));
  }

  async add(batch: readonly (Saving & { row: number })[]): Promise<void> {
    const rows = new Map(batch.map(({ draft, row }) => [draft.name, row]));
    for (const { result, isNew } of await this.saver.foresee(batch)) {
      const { name, start, end } = result;
      if (!isNew) this.changed.push(name);
      for (const [rule, claims] of this.claims) {
        const value = claimedValue(rule, result);
        if (value !== undefined) claims.push({ row: rows.get(name)!, isNew, value, start, end });
      }
    }
  }

  /** What is stored wins over a row. Of two rows, one that changes a stored interval wins, or else the earlier start. */
  async find(removed: Iterable<string>): Promise<Clashes> {
    const outOfTheWay = JSON.stringify(
      Object.fromEntries([...this.changed, ...removed].map((name) => [name, 0])),
    );
    for (const [rule, claims] of this.claims)
      for (let from = 0; from < claims.length; from += CLAIMS_AT_ONCE, await giveWay())
        await this.withStored(rule, claims.slice(from, from + CLAIMS_AT_ONCE), outOfTheWay);
    for (const [rule, claims] of this.claims) this.withEachOther(rule, claims);
    return this.found;
  }

  /** `outOfTheWay` has names as the keys of an object, which Postgres searches without reading them all. */
  private async withStored(rule: OverlapRule, claims: Claim[], outOfTheWay: string): Promise<void> {
    const given = claims.map(({ value, start, end }, place) => ({
      place,
      value,
      start_at: toMillisecond(start),
      start_nanos: extraNanos(start),
      end_at: end && toMillisecond(end),
      end_nanos: extraNanos(end),
    }));
    const rows = await this.client.$queryRaw<(IntervalRow & { place: number })[]>(sql`
      SELECT place, other.* FROM json_to_recordset(${JSON.stringify(given)}::text::json)
        AS given (place int, value text, start_at timestamptz, start_nanos int, end_at timestamptz, end_nanos int),
      LATERAL (SELECT ${PACKED_ROW} FROM (${clashingWith(rule, sql`given.value`, "given")}) AS clashing
        WHERE NOT (SELECT ${outOfTheWay}::text::jsonb) ? name LIMIT 1) AS other`);
    for (const row of rows) {
      const other = intervalOf(row);
      const [claim, isSeen] = [claims[row.place]!, this.client.scope.sees(other.attributes)];
      const obstacle = obstacleOf(other, [{ key: rule.attribute, value: claim.value }]);
      const told = isSeen
        ? { conflict: other.id, obstacle: { title: titleOf(other), ...obstacle } }
        : { obstacle };
      this.note(claim, `a stored interval, which has ${holding(rule, other)}`, told);
    }
  }

  private withEachOther({ attribute }: OverlapRule, claims: Claim[]): void {
    const lose = (loser: Claim, { row, value, ...times }: Claim): void =>
      this.note(
        loser,
        `${row === loser.row ? "another interval of this row" : `row ${row}`}, which has ${attribute} ${quote(value)} ${timesOf(times)}`,
        { obstacle: { row, ...obstacleOf(times, [{ key: attribute, value }]) } },
      );
    let kept: Claim | undefined;
    for (const claim of claims.sort(byValueAndStart)) {
      if (this.found.size > 0 && this.found.has(placeOf(claim.row, claim.start))) continue;
      if (kept?.value !== claim.value || (kept.end && !claim.start.isBefore(kept.end))) kept = claim;
      else if (kept.isNew && !claim.isNew) {
        lose(kept, claim);
        kept = claim;
      } else lose(claim, kept);
    }
  }

  private note(
    { row, start }: Claim,
    other: string,
    told: Pick<ImportProblem, "conflict" | "obstacle">,
  ): void {
    const cause = `It would overlap ${other}.`;
    this.found.set(placeOf(row, start), { row, column: null, code: "OVERLAP", cause, ...told });
  }
}

/** `whyNoSkipping` is given where `invalidRows=SKIP` would not do. `wouldMirror` is whether a mirror would delete anything. */
export function refusalFor(
  clashes: Clashes,
  whyNoSkipping: string | undefined,
  wouldMirror: boolean,
  mayBeEntries: boolean,
): ImportRefusal {
  const [first, ...others] = [...clashes.values()].sort((a, b) => a.row - b.row).slice(0, MAX_PROBLEMS);
  const skipping = {
    value: "SKIP",
    note: `Leave out the rows that ${hasOverlap(clashes) ? "overlap" : "are not yours"}`,
  };
  const asEntries =
    first!.code === "NAME_TAKEN" && mayBeEntries
      ? [{ value: "", parameters: { "column.name": "" }, note: "Take the names as titles" }]
      : [];
  const advice =
    wouldMirror && hasOverlap(clashes)
      ? "If the file replaces an earlier export, set mirror=true."
      : whyNoSkipping;
  return new ImportRefusal(
    [{ ...first!, cause: advice ? `${first!.cause} ${advice}` : first!.cause, advice }, ...others],
    whyNoSkipping ? [] : [{ parameter: "invalidRows", answers: [skipping, ...asEntries] }],
  );
}
