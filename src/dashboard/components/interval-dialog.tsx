import type { JSX } from "preact";
import { useState } from "preact/hooks";
import {
  BROWSER_ZONE,
  type Interval,
  createInterval,
  deleteInterval,
  updateInterval,
} from "../api/intervals";
import { useAction } from "../hooks";
import { Dialog } from "./dialog";
import { Field, OtherError, binder } from "./field";

export type Form = Record<"name" | "start" | "end" | "timeZone" | "tags" | "description", string>;

const BLANK: Form = { name: "", start: "now", end: "", timeZone: BROWSER_ZONE, tags: "", description: "" };

function formOf({ name, localStart, localEnd, timeZone, tags, description }: Interval): Form {
  const [start = "", end = ""] = [localStart, localEnd].map((time) => time?.local.replace(/\[.*/, ""));
  return { name, start, end, timeZone, tags: tags.join(", "), description: description ?? "" };
}

function inputOf(form: Form): Record<string, unknown> {
  const tags = form.tags.split(",").filter((tag) => tag.trim() !== "");
  return { ...form, end: form.end.trim() || null, timeZone: form.timeZone.trim() || null, tags };
}

interface Props {
  onClose: () => void;
  onDone: (message: string) => void;
}

export function IntervalDialog({
  interval,
  preset,
  onClose,
  onDone,
}: Props & { interval?: Interval; preset?: Partial<Form> }): JSX.Element {
  const [initial] = useState(interval ? formOf(interval) : { ...BLANK, ...preset });
  const [form, setForm] = useState(initial);
  const { isBusy, error, run } = useAction();

  const save = async (): Promise<void> => {
    const input = inputOf(form);
    // Only what was edited is sent, so an untouched field keeps every nanosecond and comma.
    const edited = Object.entries(input).filter(
      ([field]) => form[field as keyof Form] !== initial[field as keyof Form],
    );
    await (interval ? updateInterval(interval, Object.fromEntries(edited)) : createInterval(input));
    onDone(`Saved “${form.name.trim()}”.`);
  };
  const bind = binder(form, setForm, error);

  return (
    <Dialog
      title={interval ? "Edit interval" : "New interval"}
      onClose={onClose}
      onSubmit={() => run(save)}
      actions={
        <button class="primary" aria-busy={isBusy}>
          Save
        </button>
      }
    >
      <Field label="Name" {...bind("name")} />
      <Field label="Start" hint="Such as now, next monday at 9am or 2026-03-01." {...bind("start")} />
      <Field
        label="End"
        hint="Such as start+2w. Leave it empty to keep the interval open."
        {...bind("end")}
      />
      <div class="pair">
        <Field label="Time zone" list="zones" {...bind("timeZone")} />
        <Field label="Tags" placeholder="sprint, team-a" {...bind("tags")} />
      </div>
      <Field label="Description" isMultiline {...bind("description")} />
      <OtherError error={error} fields={Object.keys(BLANK)} />
    </Dialog>
  );
}

export function DeleteDialog({ interval, onClose, onDone }: Props & { interval: Interval }): JSX.Element {
  const { isBusy, error, run } = useAction();
  const remove = (): Promise<void> =>
    deleteInterval(interval).then(() => onDone(`Deleted “${interval.name}”.`));
  return (
    <Dialog
      title="Delete this interval?"
      onClose={onClose}
      onSubmit={() => run(remove)}
      actions={
        <button class="danger" aria-busy={isBusy}>
          Delete
        </button>
      }
    >
      <p>“{interval.name}” will be gone for everyone. This cannot be undone.</p>
      <OtherError error={error} />
    </Dialog>
  );
}
