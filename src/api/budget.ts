import { type GraphQLResolveInfo, getNamedType } from "graphql";
import { COSTS } from "../base/costs";
import type { TimediffError, Warning } from "../base/errors";
import { type Meter, overLimit } from "../base/limits";
import { costOf } from "./cost";

export const REQUEST_BUDGET = 600_000;
/** For one event of a subscription, which may come ten times a second. */
export const EVENT_BUDGET = 20_000;
/** For the filter of a subscription, which one edit may try on intervals of many zones. */
export const EVENT_FILTER_BUDGET = 200_000;
/** Enough for every year of one region's holidays. */
const TABLES_BUDGET = 1_100_000;

export function tooMuchWork(): TimediffError {
  return overLimit(
    "This request asks for too much work at once. Select fewer fields or items, or split it into several requests.",
  );
}

/** One allowance of work for a whole request, so that lists inside lists cannot multiply past it. */
export class Budget implements Meter {
  /** Set once the allowance has run out. */
  refusal: TimediffError | undefined = undefined;
  /** The work that was allowed, shared tables included. */
  spent = 0;
  /** For the reply, by message. Most requests have none, and make no map. */
  warnings: Map<string, Warning> | undefined = undefined;

  constructor(
    private left: number,
    private leftForTables = TABLES_BUDGET,
  ) {}

  spendOnTable(units: number): void {
    if ((this.leftForTables -= units) < 0) this.spend(Infinity);
    this.spent += units;
  }

  spend(units: number): void {
    if ((this.left -= units) < 0) throw (this.refusal ??= tooMuchWork());
    this.spent += units;
  }

  warn(warning: Warning): void {
    (this.warnings ??= new Map()).set(warning.message, warning);
  }

  /** Pays, before they are built, for a list's items and all that is selected on them. */
  spendOnList(
    length: number,
    info: GraphQLResolveInfo,
    costPerItem: number = COSTS.listItem,
    fieldFactor = 1,
  ): void {
    const type = getNamedType(info.returnType);
    let selected = 0;
    for (const node of info.fieldNodes) selected += costOf(node.selectionSet, type, info);
    this.spend(length * (costPerItem + selected * fieldFactor));
  }
}
