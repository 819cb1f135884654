/**
 * The one guard on writes that replace or delete an interval which their caller named neither by its id nor by its name.
 * docs/replacing.md lists those writes. Where it cannot tell whether two things are the same, it keeps both and warns.
 */
import { distance } from "fastest-levenshtein";
import type { Scope } from "../database/scope";
import { badInput, quote, type Warning } from "../base/errors";
import type { Instant } from "../time/instant";
import type { Selection } from "./filters/filter";
import { type IntervalDraft, type SavedInterval, attributeOf, titleOf } from "./interval";
import { UNTITLED, labelIn } from "./made-names";
import { CONTENT_COLUMNS } from "./rows";
import type { Saving } from "./saving";

/** Who writes, as far as the write says. */
export interface Source {
  /** The tags that an import adds to every row. */
  readonly tags: readonly string[];
  /** The keys of the attributes that say whose an entry is, such as an id or a person. */
  readonly markKeys: readonly string[];
  /** A mirror asks for the file's version of everything that has its tags. */
  readonly mirrors?: boolean;
}

export type Stored = Omit<SavedInterval, "description" | "timeZone" | "createdAt" | "updatedAt" | "id"> & {
  readonly hasDescription?: boolean;
};

/**
 * What a stored interval is to a draft whose name leads to it.
 * - `same`: the draft may replace it.
 * - `corrected`: the same thing, but somebody has changed what identifies it, and that change must stay.
 * - `foreign`: another source's.
 * - `unsure`: it may be either the same or something else.
 */
export type Verdict = "same" | "corrected" | "foreign" | "unsure";

/** A calendar's word that an event, or one of its repeats, is no more. */
export interface Cancellation {
  readonly title: string;
  readonly tags: readonly string[];
}

type Times = Pick<IntervalDraft, "start" | "end">;

const AN_HOUR = 3600;
const NAMES_SHOWN = 3;

/** A variable that was left out must not reach every interval. */
export function refuseEmptyFilter({ verdict }: Selection, message: string, field: string): void {
  if (verdict) throw badInput(message, field);
}

export function endAlike(one: Times, other: Times): boolean {
  return one.end && other.end ? one.end.equals(other.end) : one.end === other.end;
}

/** One has more words, or a slip of the keys: `Review` is like `Code review` and `Reveiw`, but `Job 1` is not like `Job 2`. */
function areAlike(one: string, other: string): boolean {
  const [short = "", long = ""] = [one.toLowerCase(), other.toLowerCase()].sort(
    (a, b) => a.length - b.length,
  );
  if (short !== "" && long.includes(short)) return true;
  const haveSameDigits = short.replace(/\D/g, "") === long.replace(/\D/g, "");
  return haveSameDigits && distance(short, long) <= Math.min(2, long.length / 3);
}

/** They overlap, or start within an hour. An open interval counts by its start, or it would be near all that follows. */
function areNear(one: Times, other: Times): boolean {
  const [first, second] = one.start.isBefore(other.start) ? [one, other] : [other, one];
  return (
    second.start.seconds - first.start.seconds <= AN_HOUR || second.start.isBefore(first.end ?? first.start)
  );
}

const hasTagBeyond = (stored: Stored, tags: readonly string[]): boolean =>
  stored.tags.some((tag) => !tags.includes(tag));

/** The keys under which the two have different values. */
export function conflictingKeys(stored: Stored, draft: IntervalDraft): string[] {
  return stored.attributes
    .filter(({ key, value }) => (attributeOf(draft, key) ?? value).trim() !== value.trim())
    .map(({ key }) => key);
}

/** A name holds the title that it was made from, unless it is `Untitled …`. Those take a title from any of their cells. */
function isRetitled(stored: Stored, draft: IntervalDraft): boolean {
  const title = titleOf(stored);
  if (title === draft.title) return false;
  const isFromCell = title === UNTITLED || stored.attributes.some(({ value }) => value.trim() === title);
  return !(stored.name.startsWith(`${UNTITLED} `) && isFromCell);
}

function listed(names: readonly string[]): string {
  const more = names.length > NAMES_SHOWN ? ` and ${names.length - NAMES_SHOWN} more` : "";
  return names.slice(0, NAMES_SHOWN).map(quote).join(", ") + more;
}

/** For one write. */
export class Guard {
  /** The names of the stored intervals that each warning is about. */
  private readonly noted = {
    KEPT_BOTH: [] as string[],
    EDITS_KEPT: [] as string[],
    NOT_DELETED: [] as string[],
  };
  /** Those that were overwritten as asked, though they may have been somebody else's. */
  readonly doubted: string[] = [];

  constructor(
    private readonly source: Source,
    private readonly scope: Scope,
  ) {}

  verdictOn(stored: Stored, { draft, naming }: Saving): Verdict {
    const { tags } = this.source;
    if (tags.length > 0 && !this.owns(stored) && hasTagBeyond(stored, draft.tags))
      return stored.tags.some((tag) => tags.includes(tag)) ? "unsure" : "foreign";
    if (naming === "entry") return this.verdictOnEntry(stored, draft);
    // Its source may move an event, or retitle it. Both at once, after it was first saved, may have been done here.
    return stored.version === 1 || areAlike(titleOf(stored), titleOf(draft)) || areNear(stored, draft)
      ? "same"
      : "unsure";
  }

  /** The columns of a stored interval that must stay when the draft is saved over it. */
  columnsToKeep(stored: Stored, saving: Saving): readonly string[] {
    const { draft, overlay } = saving;
    const hasLikeTitle = (): boolean => !isRetitled(stored, draft) || areAlike(titleOf(stored), draft.title!);
    if (this.verdictOn(stored, saving) === "same" || (this.source.mirrors && hasLikeTitle())) {
      if (this.mayBeAnothers(stored, saving)) this.doubted.push(stored.name);
      return overlay.keptColumns;
    }
    this.noted.EDITS_KEPT.push(stored.name);
    const isOnlyReworded =
      stored.start.equals(draft.start) && !this.isReassigned(stored, draft) && hasLikeTitle();
    // A timer that was reworded while it ran must still get its end.
    const followsEnd = isOnlyReworded && draft.end !== null;
    return CONTENT_COLUMNS.filter((column) => !(followsEnd && column.startsWith("end_")));
  }

  noteKeptBoth({ name }: Stored): void {
    this.noted.KEPT_BOTH.push(name);
  }

  /** `start` is where the calendar had it, if its name says so. */
  mayDelete(stored: Stored, { title, tags }: Cancellation, start: Instant | undefined): boolean {
    const isOurs = this.owns(stored) || !hasTagBeyond(stored, [...tags, ...this.source.tags]);
    const isAsImported =
      stored.version === 1 ||
      areAlike(titleOf(stored), title) ||
      (start !== undefined && areNear(stored, { start, end: null }));
    const isForeign = !isOurs && this.source.tags.length > 0;
    if (!(isOurs && isAsImported) && !isForeign) this.noted.NOT_DELETED.push(stored.name);
    return isOurs && isAsImported;
  }

  /** A mirror deletes the entries that its file lacks, but one that has been given another title is no longer the file's. */
  mayMirrorAway({ name, title, version }: Pick<Stored, "name" | "title" | "version">): boolean {
    const label = labelIn(name);
    if (
      version === 1 ||
      title === null ||
      label === undefined ||
      label === UNTITLED ||
      areAlike(label, title)
    )
      return true;
    this.noted.NOT_DELETED.push(name);
    return false;
  }

  /** `deleted` are those that a mirror went on to delete. */
  warnings(deleted: ReadonlySet<string> = new Set()): Warning[] {
    const words = {
      KEPT_BOTH:
        "were edited since they were saved, or have other tags, and may now be something else. They stay, and what was sent is added beside them. If the two are one, delete one",
      EDITS_KEPT:
        "were corrected since they were saved. They stay as they are, except that one which was only reworded takes the end that was sent. Nothing is added. To replace one, save it under its name",
      NOT_DELETED:
        "are no longer in the file, but were edited or tagged since they were imported, so they stay. Delete them if they should go",
    };
    return (["KEPT_BOTH", "EDITS_KEPT", "NOT_DELETED"] as const).flatMap((code) => {
      const names = this.noted[code].filter((name) => !deleted.has(name));
      return names.length > 0
        ? [{ code, message: `Some stored intervals ${words[code]}: ${listed(names)}.` }]
        : [];
    });
  }

  /** An import says this of all that it replaces. `saveIntervals` is for replacing, so it says it only in doubt. */
  warningOfDoubted(): Warning[] {
    const message =
      "Some stored intervals with the same title and start had other attributes, other tags or a description, and were replaced. " +
      `If they were somebody else's, undo this edit, and send it again with identifiedBy: ${listed(this.doubted)}.`;
    return this.doubted.length > 0 ? [{ code: "REPLACED", message }] : [];
  }

  private owns(stored: Stored): boolean {
    const { tags } = this.source;
    return tags.length > 0 && tags.every((tag) => stored.tags.includes(tag));
  }

  private isReassigned(stored: Stored, draft: IntervalDraft): boolean {
    // One that has left its writer's scope, as by being invoiced, must be refused and never added again.
    const isMark = (key: string): boolean =>
      this.source.markKeys.includes(key) && !this.scope.own.some((own) => own.key === key);
    return conflictingKeys(stored, draft).some(isMark);
  }

  /** An entry's name was made from its title, start and marks. So where those differ, they were changed here. */
  private verdictOnEntry(stored: Stored, draft: IntervalDraft): Verdict {
    const [isMoved, isReassigned] = [!stored.start.equals(draft.start), this.isReassigned(stored, draft)];
    const hasNewTitle = isRetitled(stored, draft);
    if (!isMoved && !isReassigned && !hasNewTitle) return "same";
    if (!isMoved && endAlike(stored, draft)) return "corrected";
    const hasLikeTitle = !hasNewTitle || areAlike(titleOf(stored), draft.title!);
    return hasLikeTitle && !isReassigned && areNear(stored, draft) ? "corrected" : "unsure";
  }

  /** Nothing shows that it is the writer's own, and it would lose something that another writer may have put there. */
  private mayBeAnothers(stored: Stored, { draft, overlay }: Saving): boolean {
    const { tags, markKeys } = this.source;
    // A token's attributes are part of every name that is made for it.
    if (!this.scope.isUnlimited || markKeys.length > 0 || this.owns(stored)) return false;
    const changes = (column: string): boolean => !overlay.keptColumns.includes(column);
    const hasOtherTags = hasTagBeyond(stored, draft.tags);
    return (
      conflictingKeys(stored, draft).length > 0 ||
      (!!stored.hasDescription && draft.description === null && changes("description")) ||
      (hasOtherTags && changes("tags") && !overlay.addsTags) ||
      ((hasOtherTags || tags.length > 0) && changes("end_at") && !!stored.end && !endAlike(stored, draft))
    );
  }
}
