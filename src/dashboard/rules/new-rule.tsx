import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { inZone } from "../api/clash";
import { type ApiError, request } from "../api/client";
import { loadCount, loadSuggestions } from "../api/intervals";
import { AddRuleDocument } from "../generated/operations";
import { useAction } from "../hooks";
import { useKept } from "../kept";
import { Field, OtherError, binder } from "../shell/field";
import { usePage } from "../shell/page";
import { likelyMeant, otherCase } from "../shell/spelling";

const BLANK = { attribute: "", tag: "" };
type Form = typeof BLANK;

interface Hint {
  field: keyof Form;
  text: string;
  meant?: string;
}

function hintOn(field: keyof Form, typed: string, known: string[], isUsed: boolean): Hint[] {
  const others = known.filter((each) => each !== typed);
  const meant = (isUsed ? otherCase : likelyMeant)(typed, others);
  const text = isUsed
    ? `Some intervals have the ${field} “${meant}”, which this rule would pass over.`
    : `No interval has the ${field} “${typed}”, so this rule would hold nothing back yet.`;
  return typed && (meant || !isUsed) ? [{ field, text, meant }] : [];
}

/** A rule on a misspelt name is accepted, and guards nothing. */
async function hintsOn({ attribute, tag }: Form, ruled: string[]): Promise<Hint[]> {
  const [{ attributeKeys, tags }, tagged] = await Promise.all([
    loadSuggestions(undefined),
    tag ? loadCount({ tags: [tag] }) : 0,
  ]);
  return [
    ...hintOn("attribute", attribute, [...attributeKeys, ...ruled], attributeKeys.includes(attribute)),
    ...hintOn("tag", tag, tags, tagged > 0),
  ];
}

/** `ruled` are the attributes that have rules. */
export function NewRule({ ruled }: { ruled: string[] }): JSX.Element {
  const { address, changed } = usePage();
  const [form, setForm] = useKept("rule", BLANK);
  const [checked, setChecked] = useState<{ form: Form; hints: Hint[] }>();
  const { isBusy, error, run } = useAction();
  const bind = binder(form, setForm, error);
  const hints = checked?.hints.filter(({ field }) => checked.form[field] === form[field]) ?? [];
  const typed = { attribute: form.attribute.trim(), tag: form.tag.trim() };
  const add = async (): Promise<void> => {
    await request(AddRuleDocument, { ...typed, tag: typed.tag || null }).catch(async (refusal: ApiError) => {
      throw await inZone(refusal, address.zone);
    });
    setForm((now) => (now === form ? BLANK : now));
    changed("Added the rule.", undefined);
  };
  const checkAndAdd = async (): Promise<void> => {
    const found = await hintsOn(typed, ruled);
    setChecked({ form, hints: found });
    if (found.length === 0) await add();
  };
  return (
    <form
      class="card stack"
      aria-label="New rule"
      onSubmit={(event) => (event.preventDefault(), run(checkAndAdd))}
    >
      <h2>New rule</h2>
      <div class="pair">
        <Field label="Attribute" list="keys" placeholder="room, user…" {...bind("attribute")} />
        <Field label="Only with the tag" list="tags" placeholder="Any" {...bind("tag")} />
      </div>
      <p class="note">
        Everybody waits while a rule is added: a moment for thousands of intervals, and longer for millions.
      </p>
      {hints.map(({ field, text, meant }) => (
        <div key={field} class="banner asking warning" role="alert">
          {text}
          {meant && (
            <button type="button" onClick={() => setForm({ ...form, [field]: meant })}>
              Use “{meant}”
            </button>
          )}
        </div>
      ))}
      <OtherError error={error} fields={Object.keys(form)} />
      <div class="actions">
        {hints.length > 0 && (
          <button type="button" onClick={() => run(add)}>
            Add it as typed
          </button>
        )}
        <button class="primary" aria-busy={isBusy}>
          Add rule
        </button>
      </div>
    </form>
  );
}
