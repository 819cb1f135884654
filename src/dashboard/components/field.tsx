import type { ComponentChildren, JSX } from "preact";
import { useId } from "preact/hooks";
import type { ApiError } from "../api/client";

interface FieldProps {
  label: string;
  value: string;
  onChange: (value: string) => void;
  error?: string;
  hint?: ComponentChildren;
  placeholder?: string;
  list?: string;
  type?: "text" | "search" | "password";
  isMultiline?: boolean;
  /** Makes it a drop-down, of values and their labels. */
  choices?: Record<string, string>;
}

/** A labelled control, with the server's error or a hint beneath it. */
export function Field({
  label,
  value,
  onChange,
  error,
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
    onInput: (event: { currentTarget: { value: string } }) => onChange(event.currentTarget.value),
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
        <textarea {...shared} rows={2} />
      ) : (
        <input {...shared} {...input} autocomplete="off" spellcheck={false} />
      )}
      {note && (
        <p id={`${id}-note`} class={error ? "note error" : "note"} role={error ? "alert" : undefined}>
          {note}
        </p>
      )}
    </div>
  );
}

type Bound = Pick<FieldProps, "value" | "onChange" | "error">;

/** Ties each field of a form to its value, and to the server's error for the input of that name. */
export function binder<Form extends Record<keyof Form, string>>(
  form: Form,
  setForm: (form: Form) => void,
  error?: ApiError,
): (field: keyof Form & string) => Bound {
  return (field) => ({
    value: form[field],
    onChange: (value) => setForm({ ...form, [field]: value }),
    error: errorFor(error, field),
  });
}

export function errorFor(error: ApiError | undefined, field: string): string | undefined {
  return error?.field === field ? error.message : undefined;
}

/** An error that belongs to none of the form's fields. */
export function OtherError({
  error,
  fields = [],
}: {
  error: ApiError | undefined;
  fields?: string[];
}): JSX.Element | null {
  return error && !fields.includes(error.field ?? "") ? (
    <p class="banner" role="alert">
      {error.message}
    </p>
  ) : null;
}
