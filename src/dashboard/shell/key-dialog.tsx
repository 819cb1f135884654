import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { ApiError, setKey, storedKey } from "../api/client";
import { loadOverview } from "../api/intervals";
import { useAction } from "../hooks";
import { continuesVisit, endVisit } from "../visit";
import { Dialog } from "./dialog";
import { Field } from "./field";
import type { Rights } from "./rights";

export function KeyDialog({
  rights,
  hasExpired,
  onClose,
  onSignedIn,
}: {
  rights?: Rights;
  hasExpired: boolean;
  onClose: () => void;
  onSignedIn: () => void;
}): JSX.Element {
  const [key, setTyped] = useState("");
  const { isBusy, error, run } = useAction();
  const [previous] = useState(storedKey);
  const tryKey = async (): Promise<void> => {
    const refusal = new ApiError("The service does not know this key.");
    if (!/^[!-~]*$/.test(key.trim())) throw refusal;
    setKey(key.trim());
    const { viewer } = await loadOverview("UTC").catch((failure: ApiError) => {
      setKey(previous);
      throw failure.code === "UNAUTHENTICATED" && !failure.message.startsWith("The token")
        ? refusal
        : failure;
    });
    if (continuesVisit(viewer.subject)) onSignedIn();
  };
  return (
    <Dialog
      title={rights?.subject ? `Signed in as ${rights.subject}` : "Key or token"}
      onClose={onClose}
      onSubmit={() => key.trim() !== "" && run(tryKey)}
      actions={
        <>
          {previous && (
            <button type="button" onClick={() => (setKey(""), endVisit())}>
              Sign out
            </button>
          )}
          <button class="primary" aria-busy={isBusy}>
            Sign in
          </button>
        </>
      }
    >
      {hasExpired && (
        <p>
          Your token has expired. What you typed is kept: enter a new token to go on. Signing out discards it.
        </p>
      )}
      {rights && <p>{rights.inWords}</p>}
      <Field
        label="Key or token"
        type="password"
        value={key}
        onChange={setTyped}
        error={error?.message}
        hint="It is kept until this tab closes."
      />
    </Dialog>
  );
}
