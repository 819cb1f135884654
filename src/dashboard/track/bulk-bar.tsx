import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { explained } from "../api/clash";
import type { ApiError } from "../api/client";
import { type Chosen, deleteIntervals, updateIntervals } from "../api/intervals";
import { useAction } from "../hooks";
import { useKept } from "../kept";
import { Dialog } from "../shell/dialog";
import { OtherError, TagsField, binder, tagsIn } from "../shell/field";
import { usePage } from "../shell/page";
import { useSpellingCheck } from "../shell/spelling-check";
import { counted, figure } from "../words";
import type { Selection } from "./selection";

const BLANK = { add: "", remove: "" };

interface Asking {
  chosen: Chosen;
  onClose: () => void;
  onDone: () => void;
}

function Tagging({ chosen, onClose, onDone }: Asking): JSX.Element {
  const { address, suggestions, changed } = usePage();
  const [form, setForm] = useKept("tagging", BLANK);
  const { isBusy, error, run } = useAction();
  const checkSpelling = useSpellingCheck();
  const bind = binder(form, setForm);
  const tagsOf = async (text: string): Promise<string[]> =>
    (await checkSpelling({ tags: tagsIn(text), attributes: [] })).tags;
  const tag = async (): Promise<void> => {
    const patch = { addTags: await tagsOf(form.add), removeTags: await tagsOf(form.remove) };
    const edit = await updateIntervals(chosen, patch).catch(async (refusal: ApiError) =>
      Promise.reject(await explained(refusal, address.zone)),
    );
    setForm((now) => (now === form ? BLANK : now));
    if (!edit) return changed("Nothing was changed, since the tags were so already.", undefined);
    const others = chosen.count - edit.updated;
    changed(
      `Tagged ${counted(edit.updated)}.${others > 0 ? ` ${figure(others)} needed no change.` : ""}`,
      edit.id,
    );
  };
  return (
    <Dialog
      title={`Tag ${counted(chosen.count)}`}
      onClose={onClose}
      onCancel={() => (setForm(BLANK), onClose())}
      onSubmit={() => run(tag, onDone)}
      actions={
        <button class="primary" aria-busy={isBusy}>
          Apply
        </button>
      }
    >
      <TagsField label="Add tags" known={suggestions.tags} {...bind("add")} />
      <TagsField label="Remove tags" known={suggestions.tags} {...bind("remove")} />
      <OtherError error={error} />
    </Dialog>
  );
}

function Deletion({ chosen, onClose, onDone }: Asking): JSX.Element {
  const { changed } = usePage();
  const { isBusy, error, run } = useAction();
  const what = counted(chosen.count);
  return (
    <Dialog
      title={`Delete ${what}?`}
      onClose={onClose}
      onSubmit={() => run(async () => changed(`Deleted ${what}.`, await deleteIntervals(chosen)), onDone)}
      actions={
        <button class="danger" aria-busy={isBusy}>
          Delete
        </button>
      }
    >
      <p>You can undo this from Edits, for as long as the service keeps its history.</p>
      <OtherError error={error} />
    </Dialog>
  );
}

export function BulkBar({ selection, matching }: { selection: Selection; matching: number }): JSX.Element {
  const { chosen, isByFilter, tickAll, clear } = selection;
  const [asking, setAsking] = useState<"tag" | "delete">();
  const Question = asking && { tag: Tagging, delete: Deletion }[asking];
  return (
    <div class="bulk">
      <strong>{figure(chosen.count)} selected</strong>
      {(isByFilter ? chosen.count !== matching : chosen.count < matching) && (
        <button onClick={() => tickAll(matching)}>Select all {figure(matching)} that match</button>
      )}
      <button onClick={() => setAsking("tag")}>Tag selected</button>
      <button class="danger" onClick={() => setAsking("delete")}>
        Delete selected
      </button>
      <button class="quiet" onClick={clear}>
        Select none
      </button>
      {Question && <Question chosen={chosen} onClose={() => setAsking(undefined)} onDone={clear} />}
    </div>
  );
}
