/** What is typed into the dialog, from its opening until it is saved. Escape and an expired token do not end it. */
import { useRef, useState } from "preact/hooks";
import { explained } from "../api/clash";
import { type ApiError, isUnanswered } from "../api/client";
import {
  type EditId,
  type Interval,
  createInterval,
  findCreated,
  loadInterval,
  updateInterval,
} from "../api/intervals";
import type { IntervalInput } from "../generated/operations";
import { useKept } from "../kept";
import { Doubt } from "./field";
import {
  type Form,
  asNew,
  formOf,
  inputOf,
  isAlike,
  isSoAlready,
  isStored,
  labelsIn,
  patchOf,
} from "./interval-form";
import { merged } from "./merging";
import { type Base, usePage } from "./page";
import { useSpellingCheck } from "./spelling-check";

export interface Draft {
  base: Base;
  form: Form;
  /** The interval as it was before it was changed elsewhere. */
  overtaken?: Interval;
  /** A creation that got no answer, and so may be stored. */
  unanswered?: { form: Form; input: IntervalInput; sinceMs: number };
}

function rebased(draft: Draft, base: Base, zone: string): Draft {
  const [was, next] = [formOf(draft.base, zone), formOf(base, zone)];
  const tags = [...(draft.base.tags ?? []), ...(base.tags ?? [])];
  // A slot that was just dragged says more than times that were typed before.
  if (!isStored(base)) return { ...draft, base, form: merged(was, next, draft.form, tags) };
  const old = draft.base as Interval;
  // A view that has not caught up yet may give an older version.
  if (base.version < old.version) return draft;
  const overtaken = base.version === old.version ? draft.overtaken : (draft.overtaken ?? old);
  return { base, form: merged(was, draft.form, next, tags), overtaken };
}

interface Drafting extends Draft {
  /** It holds what was typed before the dialog last closed. */
  isResumed: boolean;
  setForm: (form: Form) => void;
  startOver: () => void;
  discard: () => void;
  save: () => Promise<void>;
}

export function useDraft(opened: Base): Drafting {
  const page = usePage();
  const { zone } = page.address;
  const checkSpelling = useSpellingCheck();
  const [kept, keep] = useKept<Draft | undefined>(
    `interval ${isStored(opened) ? opened.id : "new"}`,
    undefined,
  );
  const fresh = { base: opened, form: formOf(opened, zone) };
  const [shown, show] = useState(() => (kept ? rebased(kept, opened, zone) : fresh));
  const [isResumed, setResumed] = useState(!isAlike(shown.form, fresh.form));
  const latest = useRef<Draft>(shown);
  const wasSentHere = useRef(false);
  const isDiscarded = useRef(false);

  const change = (next: Partial<Draft>): Draft => {
    latest.current = { ...latest.current, ...next };
    show(latest.current);
    return latest.current;
  };

  const update = async (): Promise<EditId> => {
    const { base, form } = latest.current as Draft & { base: Interval };
    const patch = await patchOf(form, await checkSpelling(labelsIn(form, base), base), base, page);
    return updateInterval(base, patch).catch(async (refusal: ApiError) => {
      if (refusal.code === "NOT_FOUND") {
        const fresh = await asNew(form, base, page);
        throw new Doubt(refusal.message, {
          "Save it as new": () => change({ ...fresh, overtaken: undefined }),
        });
      }
      const current =
        ["VERSION_CONFLICT", "FORBIDDEN"].includes(refusal.code) && (await loadInterval(base.id, zone));
      if (!current) throw refusal;
      // The other change was this one, whose answer was lost.
      if (isSoAlready(patch, current)) return undefined;
      change(rebased(latest.current, current, zone));
      throw refusal;
    });
  };

  const create = async (): Promise<EditId> => {
    const { base, form, unanswered } = latest.current;
    // A form that was opened again and changed is about another interval.
    const isRetry = unanswered && (wasSentHere.current || isAlike(unanswered.form, form));
    const found = isRetry && (await findCreated(unanswered.input, unanswered.sinceMs, zone));
    if (found) {
      change({ base: found.interval, form: merged(unanswered.form, form, formOf(found.interval, zone)) });
      return (await update()) ?? found.edit;
    }
    const input = await inputOf(form, await checkSpelling(labelsIn(form, base), base), base, page);
    wasSentHere.current = true;
    return createInterval(input).catch((refusal: ApiError) => {
      if (isUnanswered(refusal)) change({ unanswered: { form, input, sinceMs: page.overview.now.ms } });
      throw refusal;
    });
  };

  const save = async (): Promise<void> => {
    // The next form must not begin with what is on its way.
    keep(undefined);
    const edit = await (isStored(latest.current.base) ? update() : create()).catch(
      async (refusal: ApiError) => {
        if (!isDiscarded.current) keep((next) => next ?? latest.current);
        throw await explained(refusal, zone);
      },
    );
    keep((next) => (next === latest.current ? undefined : next));
    page.changed(`Saved “${shown.form.title.trim()}”.`, edit);
  };

  return {
    ...shown,
    isResumed,
    setForm: (form) => keep(change({ form })),
    startOver: () => (keep(undefined), show((latest.current = fresh)), setResumed(false)),
    discard: () => (keep(undefined), void (isDiscarded.current = true)),
    save,
  };
}
