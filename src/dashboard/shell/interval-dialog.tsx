import type { JSX } from "preact";
import { useEffect, useId, useState } from "preact/hooks";
import { type Interval, createInterval, loadOwnTimes, loadValues, updateInterval } from "../api/intervals";
import { useAction, useLoaded, useSettled } from "../hooks";
import { Dialog } from "./dialog";
import { Field, Options, OtherError, TagsField, binder, tagsIn } from "./field";
import { type Form, usePage } from "./page";

type Attribute = Interval["attributes"][number];

function inputOf(form: Form): Record<string, unknown> {
  return {
    ...form,
    end: form.end.trim() || null,
    timeZone: form.timeZone.trim() || null,
    tags: tagsIn(form.tags),
  };
}

function AttributeRow({
  attribute,
  number,
  onChange,
}: {
  attribute: Attribute;
  number: number;
  onChange: (attribute: Attribute) => void;
}): JSX.Element {
  const id = useId();
  const key = useSettled(attribute.key.trim());
  const values = useLoaded(() => (usableKey(key) ? loadValues(key) : Promise.resolve([])), [key]);
  const bind = binder(attribute, onChange);
  return (
    <div class="pair">
      <Field label={`Attribute ${number}`} list="keys" placeholder="client, project…" {...bind("key")} />
      <Field label={`Value ${number}`} list={id} {...bind("value")} />
      <Options id={id} values={values.data} />
    </div>
  );
}

const usableKey = (key: string): boolean => key.trim() !== "";

export function IntervalDialog({
  interval,
  preset,
  onClose,
}: {
  interval?: Interval;
  preset?: Partial<Form>;
  onClose: () => void;
}): JSX.Element {
  const { address, suggestions, changed } = usePage();
  const [initial, setInitial] = useState<Form>(
    interval
      ? {
          title: interval.title,
          start: "",
          end: "",
          timeZone: interval.timeZone,
          tags: interval.tags.join(", "),
          description: interval.description ?? "",
        }
      : { title: "", start: "now", end: "", timeZone: address.zone, tags: "", description: "", ...preset },
  );
  const [form, setForm] = useState(initial);
  const [attributes, setAttributes] = useState(interval?.attributes ?? []);
  const { isBusy, error, run } = useAction();
  useEffect(() => {
    if (!interval) return;
    run(() =>
      loadOwnTimes(interval.id).then((times) =>
        [setInitial, setForm].forEach((set) => set((old) => ({ ...old, ...times }))),
      ),
    );
  }, []);

  const save = async (): Promise<void> => {
    const input = inputOf(form);
    const kept = attributes.filter(({ key }) => usableKey(key));
    // Only what was edited is sent, so an untouched field keeps every nanosecond and comma.
    const edited = Object.entries(input).filter(
      ([field]) => form[field as keyof Form] !== initial[field as keyof Form],
    );
    const edit = await (interval
      ? updateInterval(interval, { ...Object.fromEntries(edited), attributes: kept })
      : createInterval({ ...input, attributes: kept }));
    onClose();
    changed(`Saved “${form.title.trim()}”.`, edit);
  };
  const bind = binder(form, setForm, error);
  const rows = attributes.at(-1)?.key === "" ? attributes : [...attributes, { key: "", value: "" }];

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
      <Field label="Title" list="titles" {...bind("title")} />
      <div class="pair">
        <Field label="Start" hint="Such as now, or monday at 9am." {...bind("start")} />
        <Field label="End" hint="Such as start+90m. Empty keeps it open." {...bind("end")} />
        <Field label="Time zone" list="zones" {...bind("timeZone")} />
        <TagsField label="Tags" placeholder="work, meeting" known={suggestions.tags} {...bind("tags")} />
      </div>
      <Field label="Description" isMultiline {...bind("description")} />
      {rows.map((attribute, index) => (
        <AttributeRow
          key={index}
          attribute={attribute}
          number={index + 1}
          onChange={(next) => setAttributes(rows.with(index, next))}
        />
      ))}
      <OtherError error={error} fields={Object.keys(form)} />
    </Dialog>
  );
}
