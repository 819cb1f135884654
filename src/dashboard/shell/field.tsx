import type { ComponentChildren, JSX } from "preact";
import { useId } from "preact/hooks";
import { ApiError, TwoMeanings } from "../api/client";
import { choicesFor } from "../api/plain-words";

interface FieldProps {
  label: string;
  value: string;
  onChange: (value: string) => void;
  error?: string;
  /** What the error offers in place of the value. */
  meanings?: string[];
  readOnly?: boolean;
  hint?: ComponentChildren;
  placeholder?: string;
  list?: string;
  type?: "text" | "search" | "password";
  isMultiline?: boolean;
  autofocus?: boolean;
  /** Makes it a drop-down, of values and their labels. */
  choices?: Record<string, string>;
}

/** A labelled control, with the server's error or a hint beneath it. */
export function Field({
  label,
  value,
  onChange,
  error,
  meanings = choicesFor(value, error ?? ""),
  hint,
  isMultiline,
  choices,
  ...input
}: FieldProps): JSX.Element {
  const id = useId();
  const note = error ?? hint;
  const shared = {
    id,
    value,
    "aria-invalid": error !== undefined,
    "aria-describedby": note ? `${id}-note` : undefined,
    onInput({ currentTarget: control }: { currentTarget: { value: string } }) {
      const chosen = control.value;
      // A drop-down that acts like a menu goes back to its first line.
      if (choices) control.value = value;
      onChange(chosen);
    },
  };
  return (
    <div class="field">
      <label for={id}>{label}</label>
      {choices ? (
        <select {...shared}>
          {Object.entries(choices).map(([choice, text]) => (
            <option key={choice} value={choice}>
              {text}
            </option>
          ))}
        </select>
      ) : isMultiline ? (
        <textarea {...shared} rows={2} readOnly={input.readOnly} />
      ) : (
        <input {...shared} {...input} autocomplete="off" spellcheck={false} />
      )}
      {note && (
        <p id={`${id}-note`} class={error ? "note error" : "note"} role={error ? "alert" : undefined}>
          {note}
        </p>
      )}
      {meanings.length > 0 && (
        <div class="chips">
          {meanings.map((meaning) => (
            <button
              key={meaning}
              type="button"
              onClick={() => (onChange(meaning), document.getElementById(id)!.focus())}
            >
              {meaning}
            </button>
          ))}
        </div>
      )}
    </div>
  );
}

type Bound = Pick<FieldProps, "value" | "onChange" | "error" | "meanings" | "readOnly">;

/** Ties each field of a form to its value, and to the server's error for the input of that name. */
export function binder<Form extends Record<keyof Form, string>>(
  form: Form,
  setForm: (form: Form) => void,
  error?: ApiError,
  readOnly?: boolean,
): (field: keyof Form & string) => Bound {
  return (field) => ({
    value: form[field],
    onChange: (value) => setForm({ ...form, [field]: value }),
    error: errorFor(error, field),
    meanings: error instanceof TwoMeanings && error.field === field ? error.meanings : undefined,
    readOnly,
  });
}

export function errorFor(error: ApiError | undefined, field: string): string | undefined {
  return error?.field === field ? error.message : undefined;
}

/** A refusal that is a question. Each answer, by its label, is noted, and the form is then sent again. */
export class Doubt extends ApiError {
  constructor(
    message: string,
    readonly answers: Record<string, () => void>,
  ) {
    super(message, "BAD_USER_INPUT");
  }
}

/** An error that belongs to none of the form's fields. */
export function OtherError({
  error,
  fields = [],
}: {
  error: ApiError | undefined;
  fields?: string[];
}): JSX.Element | null {
  if (error instanceof Doubt)
    return (
      <div class="banner asking warning" role="alert">
        {error.message}
        <div class="chips">
          {Object.entries(error.answers).map(([label, note]) => (
            <button key={label} onClick={note}>
              {label}
            </button>
          ))}
        </div>
      </div>
    );
  return error && !fields.includes(error.field ?? "") ? (
    <p class="banner" role="alert">
      {error.message}
    </p>
  ) : null;
}

export function Options({ id, values = [] }: { id: string; values?: string[] }): JSX.Element {
  return (
    <datalist id={id}>
      {values.map((value) => (
        <option key={value} value={value} />
      ))}
    </datalist>
  );
}

/** Commas part them, except inside a tag that the interval has already. */
export function tagsIn(text: string, stored: string[] = []): string[] {
  const whole = stored.find((tag) => tag.includes(",") && text.includes(tag));
  if (whole === undefined)
    return text
      .split(",")
      .map((tag) => tag.trim())
      .filter((tag) => tag !== "");
  const at = text.indexOf(whole);
  return [...tagsIn(text.slice(0, at), stored), whole, ...tagsIn(text.slice(at + whole.length), stored)];
}

/** Suggests the next tag after those already typed. */
export function TagsField({
  known,
  ...field
}: Bound & { known: string[]; label: string; placeholder?: string }): JSX.Element {
  const id = useId();
  const typed = field.value.replace(/[^,]*$/, "").replace(/,$/, ", ");
  return (
    <>
      <Field {...field} list={id} />
      <Options id={id} values={known.map((tag) => typed + tag)} />
    </>
  );
}

export function Check({
  label,
  isOn,
  onChange,
}: {
  label: string;
  isOn: boolean;
  onChange: (isOn: boolean) => void;
}): JSX.Element {
  return (
    <label class="check">
      <input type="checkbox" checked={isOn} onChange={(event) => onChange(event.currentTarget.checked)} />{" "}
      {label}
    </label>
  );
}
