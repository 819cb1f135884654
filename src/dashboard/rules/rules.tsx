import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { request } from "../api/client";
import { RemoveRuleDocument, RulesDocument, type RulesQuery } from "../generated/operations";
import { useAction, useLoaded } from "../hooks";
import { Dialog } from "../shell/dialog";
import { OtherError } from "../shell/field";
import { usePage } from "../shell/page";
import { NewRule } from "./new-rule";

type Rule = RulesQuery["overlapRules"][number];

const inWords = ({ attribute, tag }: Rule): string =>
  `No two intervals with the same “${attribute}” may overlap${tag === null ? "" : `, among those tagged “${tag}”`}`;

function Removal({ rule, onClose }: { rule: Rule; onClose: () => void }): JSX.Element {
  const { changed } = usePage();
  const { isBusy, error, run } = useAction();
  const remove = async (): Promise<void> => {
    await request(RemoveRuleDocument, rule);
    changed("Removed the rule.", undefined);
  };
  return (
    <Dialog
      title="Remove this rule?"
      onClose={onClose}
      onSubmit={() => run(remove, onClose)}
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
      {rights.canWrite && <NewRule ruled={data?.overlapRules.map(({ attribute }) => attribute) ?? []} />}
      {removing && <Removal rule={removing} onClose={() => setRemoving(undefined)} />}
    </div>
  );
}
