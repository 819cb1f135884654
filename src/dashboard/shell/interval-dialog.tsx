import type { JSX } from "preact";
import { useId, useState } from "preact/hooks";
import { explained } from "../api/clash";
import type { ApiError } from "../api/client";
import { type Attribute, type Interval, loadInterval, loadValues } from "../api/intervals";
import { useAction, useLoaded, useSettled } from "../hooks";
import { Dialog } from "./dialog";
import { Field, Options, OtherError, TagsField, binder } from "./field";
import { type Preset, editedIn, formOf, saveChanges, saveNew, timesInWords } from "./interval-form";
import { usePage } from "./page";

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
  interval: opened,
  preset = {},
  onClose,
}: {
  interval?: Interval;
  preset?: Preset;
  onClose: () => void;
}): JSX.Element {
  const { address, rights, suggestions, changed, remove } = usePage();
  const [interval, setStored] = useState(opened);
  const isLocked = interval !== undefined && !rights.canChange(interval);
  const [form, setForm] = useState(formOf(interval ?? preset, address.zone));
  const [attributes, setAttributes] = useState((interval ?? preset).attributes ?? []);
  const { isBusy, error, run } = useAction();

  const asked = useSettled(form);
  const times = useLoaded(
    () => timesInWords(asked, interval ?? preset, address.zone),
    [asked.start, asked.end, asked.timeZone, interval],
  );

  /** After another's change, the fields that were not edited here show it. */
  const catchUp = async (old: Interval): Promise<void> => {
    const current = await loadInterval(old.id, address.zone);
    if (!current) return;
    setStored(current);
    setForm({
      ...formOf(current, address.zone),
      ...Object.fromEntries(editedIn(form, old).map((field) => [field, form[field]])),
    });
    if (attributes === old.attributes) setAttributes(current.attributes);
  };

  const save = async (): Promise<void> => {
    const kept = attributes.filter(({ key }) => usableKey(key));
    const saving = interval
      ? saveChanges(form, kept, interval, address.zone)
      : saveNew(form, kept, preset, address.zone);
    const edit = await saving.catch(async (refusal: ApiError) => {
      if (refusal.code === "VERSION_CONFLICT") await catchUp(interval!);
      throw await explained(refusal, address.zone);
    });
    onClose();
    changed(`Saved “${form.title.trim()}”.`, edit);
  };
  const bind = binder(form, setForm, error);
  const rows =
    isLocked || attributes.at(-1)?.key === "" ? attributes : [...attributes, { key: "", value: "" }];
  const zoneHint =
    !interval || form.timeZone === address.zone ? undefined : "Its own, which does not move the times.";

  return (
    <Dialog
      title={isLocked ? "Interval" : interval ? "Edit interval" : "New interval"}
      onClose={onClose}
      onSubmit={() => run(save)}
      closeLabel={isLocked ? "Close" : undefined}
      actions={
        !isLocked && (
          <>
            {interval && (
              <button type="button" class="danger" onClick={() => (onClose(), remove(interval))}>
                Delete
              </button>
            )}
            <button class="primary" aria-busy={isBusy}>
              Save
            </button>
          </>
        )
      }
    >
      {isLocked && <p class="note">{rights.inWords}</p>}
      <fieldset class="stack" disabled={isLocked}>
        <Field label="Title" list="titles" {...bind("title")} />
        <div class="pair">
          <Field label="Start" hint={!isLocked && "Such as now, or monday at 9am."} {...bind("start")} />
          <Field label="End" hint={!isLocked && "Such as start+90m. Empty keeps it open."} {...bind("end")} />
          <Field label="Time zone" list="zones" hint={zoneHint} {...bind("timeZone")} />
          <TagsField
            label="Tags"
            placeholder={isLocked ? "" : "work, meeting"}
            known={suggestions.tags}
            {...bind("tags")}
          />
        </div>
        <output class="note times">{!times.error && times.data}</output>
        <Field label="Description" isMultiline {...bind("description")} />
        {rows.map((attribute, index) => (
          <AttributeRow
            key={index}
            attribute={attribute}
            number={index + 1}
            onChange={(next) => setAttributes(rows.with(index, next))}
          />
        ))}
      </fieldset>
      <OtherError error={error} fields={Object.keys(form)} />
    </Dialog>
  );
}
