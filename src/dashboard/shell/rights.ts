import { type Attribute, type Interval, type Overview, valueOf } from "../api/intervals";
import { pairsText } from "../words";

/** What to offer the viewer. The service is what enforces it. */
export class Rights {
  readonly subject: string | null;
  readonly canWrite: boolean;
  /** The attributes that all that they save has. */
  readonly own: Attribute[];
  /** They see intervals that they may not change. */
  readonly seesMore: boolean;

  constructor(private readonly viewer: Overview["viewer"]) {
    this.subject = viewer.subject;
    this.canWrite = viewer.writes !== null;
    this.own = viewer.writes ?? viewer.reads;
    this.seesMore = this.own.length > viewer.reads.length;
  }

  get seesAll(): boolean {
    return this.viewer.reads.length === 0;
  }

  get isUnlimited(): boolean {
    return this.own.length === 0;
  }

  get inWords(): string {
    const { reads, writes } = this.viewer;
    const seen = reads.length > 0 ? `the intervals that have ${pairsText(reads)}` : "every interval";
    const changed = !writes
      ? "none of them"
      : this.seesMore
        ? `those that have ${pairsText(writes)}`
        : "them";
    return `You see ${seen}, and can change ${changed}.`;
  }

  /** Such as `Locked by state: invoiced`. One who can change nothing is shown no locks. */
  lockOn(interval: Interval): string | undefined {
    const reasons = this.own.flatMap(({ key, value }) => {
      const its = valueOf(interval, key);
      return its === value ? [] : its === null ? `having no ${key}` : `${key}: ${its}`;
    });
    return this.canWrite && reasons.length > 0 ? `Locked by ${reasons.join(" and ")}` : undefined;
  }

  canChange(interval: Interval): boolean {
    return this.canWrite && this.lockOn(interval) === undefined;
  }

  /** For a copy of another interval's attributes. The service fills in the viewer's own. */
  withoutOwn(attributes: Attribute[]): Attribute[] {
    return attributes.filter(({ key }) => !this.own.some((own) => own.key === key));
  }
}
