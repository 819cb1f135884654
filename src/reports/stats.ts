import type { Findings } from "./findings";
import type { GroupKey } from "./grouping";
import type { GroupPage, Plan } from "./plan";
import type { Ask } from "./questions";
import type { Report } from "./report";

export interface IntervalGroup {
  readonly key: GroupKey;
  readonly stats: IntervalStats;
}

/** The answers for a report, or for one of its groups. Only what is in its plan can be asked. */
export class IntervalStats {
  readonly report: Report;

  constructor(
    private readonly plan: Plan,
    private readonly found: Findings,
  ) {
    this.report = plan.report;
  }

  answer<Answer>(ask: Ask<void, Answer>): Answer;
  answer<Args, Answer>(ask: Ask<Args, Answer>, args: Args): Answer;
  answer<Args, Answer>(ask: Ask<Args, Answer>, args?: Args): Answer {
    return ask(this.report, args!).answer(this.found);
  }

  /** By largest sum, then by key. */
  groups(args: GroupPage): IntervalGroup[] {
    const split = this.plan.split(args);
    return this.found
      .groups(split)
      .map((found) => ({ key: found.path.at(-1) ?? null, stats: new IntervalStats(split, found) }));
  }
}
