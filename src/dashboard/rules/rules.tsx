import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { request } from "../api/client";
import { AddRuleDocument, RemoveRuleDocument, RulesDocument, type RulesQuery } from "../generated/operations";
import { useAction, useLoaded } from "../hooks";
import { Dialog } from "../shell/dialog";
import { Field, OtherError, binder } from "../shell/field";
import { usePage } from "../shell/page";

type Rule = RulesQuery["overlapRules"][number];

const BLANK = { attribute: "", tag: "" };

const inWords = ({ attribute, tag }: Rule): string =>
  `No two intervals with the same “${attribute}” may overlap${tag === null ? "" : `, among those tagged “${tag}”`}`;

function NewRule(): JSX.Element {
  const { changed } = usePage();
  const [form, setForm] = useState(BLANK);
  const { isBusy, error, run } = useAction();
  const bind = binder(form, setForm, error);
  const add = async (): Promise<void> => {
    await request(AddRuleDocument, { attribute: form.attribute, tag: form.tag.trim() || null });
    setForm(BLANK);
    changed("Added the rule.", undefined);
  };
  return (
    <form class="card stack" aria-label="New rule" onSubmit={(event) => (event.preventDefault(), run(add))}>
      <h2>New rule</h2>
      <div class="pair">
        <Field label="Attribute" list="keys" placeholder="room, user…" {...bind("attribute")} />
        <Field label="Only with the tag" list="tags" placeholder="Any" {...bind("tag")} />
      </div>
      <p class="note">
        Everybody waits while a rule is added: a moment for thousands of intervals, and longer for millions.
      </p>
      <OtherError error={error} fields={Object.keys(form)} />
      <div class="actions">
        <button class="primary" aria-busy={isBusy}>
          Add rule
        </button>
      </div>
    </form>
  );
}

function Removal({ rule, onClose }: { rule: Rule; onClose: () => void }): JSX.Element {
  const { changed } = usePage();
  const { isBusy, error, run } = useAction();
  const remove = async (): Promise<void> => {
    await request(RemoveRuleDocument, rule);
    onClose();
    changed("Removed the rule.", undefined);
  };
  return (
    <Dialog
      title="Remove this rule?"
      onClose={onClose}
      onSubmit={() => run(remove)}
      actions={
        <button class="danger" aria-busy={isBusy}>
          Remove
        </button>
      }
    >
      <p>
        {inWords(rule)}. Once such intervals do overlap, the rule cannot be added again until they are moved.
      </p>
      <OtherError error={error} />
    </Dialog>
  );
}

export function Rules(): JSX.Element {
  const { revision, rights } = usePage();
  const { data, error } = useLoaded(() => request(RulesDocument, {}), [revision]);
  const [removing, setRemoving] = useState<Rule>();
  return (
    <div class="stack narrow">
      <section class="card list" aria-label="Overlap rules">
        <header>
          <h2>
            Overlap rules <small>for everybody, and for every way of saving</small>
          </h2>
        </header>
        <OtherError error={error} />
        {data?.overlapRules.length === 0 && (
          <p class="nothing">There are none, so any intervals may overlap.</p>
        )}
        <ul>
          {data?.overlapRules.map((rule) => (
            <li key={inWords(rule)} class="edit">
              <span>{inWords(rule)}.</span>
              {rights.canWrite && (
                <button aria-label={`Remove: ${inWords(rule)}`} onClick={() => setRemoving(rule)}>
                  Remove
                </button>
              )}
            </li>
          ))}
        </ul>
      </section>
      {rights.canWrite && <NewRule />}
      {removing && <Removal rule={removing} onClose={() => setRemoving(undefined)} />}
    </div>
  );
}
