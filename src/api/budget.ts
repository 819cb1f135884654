import { type GraphQLResolveInfo, Kind, type SelectionSetNode } from "graphql";
import type { TimediffError } from "../time/errors";
import { type Meter, overLimit } from "../time/limits";

export const REQUEST_BUDGET = 600_000;
/** For one event of a subscription, which may come ten times a second. */
export const EVENT_BUDGET = 20_000;

/** Enough for every year of one region's holidays. */
const TABLES_BUDGET = 1_100_000;

export const STATEMENT_COST = 2500;
/** For a statement that may read the whole table. */
export const SCAN_COST = 10_000;

/** What a field costs beyond the one unit of any field. */
const EXTRA_COSTS = new Map(
  Object.entries({
    text: 10,
    relative: 4,
    within: 5,
    businessDays: 3,
    total: 2,
    iso: 1,
    diff: 3,
    elapsed: 3,
    remaining: 3,
    plus: 6,
    period: 2,
    key: 1,
    contains: 2,
    overlaps: 4,
  }),
);

type Fragments = GraphQLResolveInfo["fragments"];

const selectionCosts = new WeakMap<SelectionSetNode, number>();

/** A list inside counts as one item here, and pays for the rest when its length is known. */
function costOf(selectionSet: SelectionSetNode | undefined, fragments: Fragments): number {
  if (!selectionSet) return 0;
  let cost = selectionCosts.get(selectionSet);
  if (cost !== undefined) return cost;
  cost = 0;
  for (const selection of selectionSet.selections) {
    if (selection.kind === Kind.FRAGMENT_SPREAD)
      cost += costOf(fragments[selection.name.value]?.selectionSet, fragments);
    else cost += costOf(selection.selectionSet, fragments);
    if (selection.kind !== Kind.FIELD) continue;
    // Each item repeats the alias in the response, and reads the arguments again.
    const size =
      (selection.alias?.value.length ?? 0) +
      (selection.arguments ?? []).reduce((sum, { loc }) => sum + (loc ? loc.end - loc.start : 0), 0);
    cost += 1 + (EXTRA_COSTS.get(selection.name.value) ?? 0) + size / 20;
  }
  selectionCosts.set(selectionSet, cost);
  return cost;
}

/** One allowance of work for a whole request, so that lists inside lists cannot multiply past it. */
export class Budget implements Meter {
  /** Set once the allowance has run out. */
  refusal: TimediffError | undefined = undefined;

  private leftForTables = TABLES_BUDGET;

  constructor(private left: number) {}

  spendOnTable(units: number): void {
    if ((this.leftForTables -= units) < 0) this.spend(Infinity);
  }

  spend(units: number): void {
    if ((this.left -= units) >= 0) return;
    throw (this.refusal ??= overLimit(
      "This request asks for too much work at once. Select fewer fields or items, or split it into several requests.",
    ));
  }

  /** Pays, before they are built, for a list's items and all that is selected on them. */
  spendOnList(
    length: number,
    { fieldNodes, fragments }: GraphQLResolveInfo,
    costPerItem = 5,
    fieldFactor = 1,
  ): void {
    let selected = 0;
    for (const node of fieldNodes) selected += costOf(node.selectionSet, fragments);
    this.spend(length * (costPerItem + selected * fieldFactor));
  }
}
