import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { type Chosen, type EditId, deleteIntervals, updateIntervals } from "../api/intervals";
import { useAction } from "../hooks";
import { Dialog } from "../shell/dialog";
import { OtherError, TagsField, binder, tagsIn } from "../shell/field";
import { usePage } from "../shell/page";
import { counted, figure } from "../words";

interface Props {
  chosen: Chosen;
  matching: number;
  onChooseAll: () => void;
  onClear: () => void;
}

export function BulkBar({ chosen, matching, onChooseAll, onClear }: Props): JSX.Element {
  const { suggestions, changed } = usePage();
  const [asking, setAsking] = useState<"tag" | "delete">();
  const [form, setForm] = useState({ add: "", remove: "" });
  const { isBusy, error, run } = useAction();
  const bind = binder(form, setForm);
  const what = counted(chosen.count);
  const finish = (message: string, making: () => Promise<EditId>) => (): void =>
    run(async () => {
      changed(message, await making());
      onClear();
    });
  const onClose = (): void => setAsking(undefined);
  return (
    <div class="bulk">
      <strong>{figure(chosen.count)} selected</strong>
      {chosen.count < matching && (
        <button onClick={onChooseAll}>Select all {figure(matching)} that match</button>
      )}
      <button onClick={() => setAsking("tag")}>Tag selected</button>
      <button class="danger" onClick={() => setAsking("delete")}>
        Delete selected
      </button>
      <button class="quiet" onClick={onClear}>
        Select none
      </button>
      {asking === "tag" && (
        <Dialog
          title={`Tag ${what}`}
          onClose={onClose}
          actions={
            <button class="primary" aria-busy={isBusy}>
              Apply
            </button>
          }
          onSubmit={finish(`Tagged ${what}.`, () =>
            updateIntervals(chosen, { addTags: tagsIn(form.add), removeTags: tagsIn(form.remove) }),
          )}
        >
          <TagsField label="Add tags" known={suggestions.tags} {...bind("add")} />
          <TagsField label="Remove tags" known={suggestions.tags} {...bind("remove")} />
          <OtherError error={error} />
        </Dialog>
      )}
      {asking === "delete" && (
        <Dialog
          title={`Delete ${what}?`}
          onClose={onClose}
          actions={
            <button class="danger" aria-busy={isBusy}>
              Delete
            </button>
          }
          onSubmit={finish(`Deleted ${what}.`, () => deleteIntervals(chosen))}
        >
          <p>You can undo this from Edits, for as long as the service keeps its history.</p>
          <OtherError error={error} />
        </Dialog>
      )}
    </div>
  );
}
