import type { JSX } from "preact";
import { useEffect, useId } from "preact/hooks";
import { type Attribute, loadValues } from "../api/intervals";
import { differences } from "../edits/describe";
import { EntryHistory } from "../edits/entry-history";
import { useAction, useLoaded, useSettled } from "../hooks";
import { Dialog } from "./dialog";
import { Field, Options, OtherError, TagsField, binder, errorFor } from "./field";
import { useDraft } from "./interval-draft";
import { TEXT_FIELDS, isStored, timesInWords } from "./interval-form";
import { Lock } from "./lock";
import { type Base, usePage } from "./page";

function AttributeRow({
  attribute,
  number,
  error,
  readOnly,
  onChange,
}: {
  attribute: Attribute;
  number: number;
  error: string | undefined;
  readOnly: boolean;
  onChange: (attribute: Attribute) => void;
}): JSX.Element {
  const id = useId();
  const key = useSettled(attribute.key.trim());
  const values = useLoaded(async () => (key === "" ? [] : loadValues(key)), [key]);
  const bind = binder(attribute, onChange, undefined, readOnly);
  return (
    <div class="pair">
      <Field
        label={`Attribute ${number}`}
        list="keys"
        placeholder="client, project…"
        {...bind("key")}
        error={error}
      />
      <Field label={`Value ${number}`} list={id} {...bind("value")} />
      <Options id={id} values={values.data} />
    </div>
  );
}

export function IntervalDialog({ opened, onClose }: { opened: Base; onClose: () => void }): JSX.Element {
  const page = usePage();
  const { address, rights, suggestions, remove } = page;
  const { base, form, overtaken, isResumed, setForm, startOver, discard, save } = useDraft(opened);
  const interval = isStored(base) ? base : undefined;
  const isLocked = interval !== undefined && !rights.canChange(interval);
  const { isBusy, error: refusal, run, dismiss } = useAction();
  // The field at fault may be out of sight.
  useEffect(
    () => void document.querySelector("dialog .error")?.scrollIntoView({ block: "center" }),
    [refusal],
  );
  const cancel = (): void => (discard(), onClose());

  const asked = useSettled(form);
  const times = useLoaded(
    () => timesInWords(asked, base, page),
    [asked.start, asked.end, asked.timeZone, base],
  );

  // A refusal is about what was typed then.
  const edit: typeof setForm = (next) => (dismiss(), setForm(next));
  const error = isLocked || (overtaken && refusal?.code === "VERSION_CONFLICT") ? undefined : refusal;
  const bind = binder<Record<(typeof TEXT_FIELDS)[number], string>>(
    form,
    (next) => edit({ ...form, ...next }),
    error,
    isBusy,
  );
  const { attributes } = form;
  const rows =
    isLocked || attributes.at(-1)?.key === "" ? attributes : [...attributes, { key: "", value: "" }];
  const theirs = overtaken && interval ? differences(overtaken, interval) : [];
  const zoneHint =
    !interval || form.timeZone === address.zone ? undefined : "Its own, which does not move the times.";

  return (
    <Dialog
      title={isLocked ? "Interval" : interval ? "Edit interval" : "New interval"}
      onClose={onClose}
      onCancel={cancel}
      onSubmit={() => run(save, onClose)}
      closeLabel={isLocked ? "Close" : undefined}
      actions={
        !isLocked && (
          <>
            {interval && (
              <button type="button" class="danger" onClick={() => (cancel(), remove(interval))}>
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
      {isLocked && (
        <p role={refusal && "alert"}>
          <Lock interval={interval} /> {rights.canWrite && <strong>{rights.lockOn(interval)}.</strong>}{" "}
          <span class="note">
            {(isResumed || refusal) && "What you typed is not saved. "}
            {rights.inWords}
          </span>
        </p>
      )}
      {isResumed && !isLocked && (
        <p class="resumed note">
          What you typed before is still here.
          <button type="button" class="quiet" onClick={() => (dismiss(), startOver())}>
            Discard it
          </button>
        </p>
      )}
      <fieldset class="stack" disabled={isLocked}>
        <Field label="Title" list="titles" autofocus {...bind("title")} />
        <div class="pair">
          <Field
            label="Start"
            hint={!isLocked && "Such as 9:30, now, or monday at 9am."}
            {...bind("start")}
          />
          <Field
            label="End"
            hint={!isLocked && "Such as 17:00, or start+90m. Empty keeps it open."}
            {...bind("end")}
          />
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
            error={errorFor(error, `attribute ${index}`)}
            readOnly={isBusy}
            onChange={(next) => edit({ ...form, attributes: rows.with(index, next) })}
          />
        ))}
      </fieldset>
      {interval && <EntryHistory interval={interval} />}
      {overtaken && !isLocked && !error && (
        <div class="banner asking" role="alert">
          “{overtaken.title}” was changed elsewhere meanwhile
          {theirs.length > 0 ? ":" : ", and is as it was again."}
          <ul class="problems" tabIndex={0}>
            {theirs.map((text) => (
              <li key={text}>{text}</li>
            ))}
          </ul>
          The form now has that and your changes, which are not saved yet. Where both changed the same thing,
          Save keeps yours.
        </div>
      )}
      <OtherError error={error} fields={[...TEXT_FIELDS, ...rows.map((_, index) => `attribute ${index}`)]} />
    </Dialog>
  );
}
