import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { ApiError, authorization, request, setKey } from "../api/client";
import { useAction } from "../hooks";
import { Dialog } from "./dialog";
import { Field } from "./field";

export function KeyDialog({ onClose, onDone }: { onClose: () => void; onDone: () => void }): JSX.Element {
  const [key, setTyped] = useState("");
  const { isBusy, error, run } = useAction();
  const tryKey = async (): Promise<void> => {
    const refusal = new ApiError("The service does not know this key.");
    if (!/^[!-~]*$/.test(key.trim())) throw refusal;
    const previous = authorization().authorization?.replace("Bearer ", "") ?? "";
    setKey(key.trim());
    // An empty box forgets the key, which needs no check.
    if (key.trim() === "") return onDone();
    await request("{ __typename }").then(onDone, (failure: ApiError) => {
      setKey(previous);
      throw failure.code === "UNAUTHENTICATED" ? refusal : failure;
    });
  };
  return (
    <Dialog
      title="Access key"
      onClose={onClose}
      onSubmit={() => run(tryKey)}
      actions={
        <button class="primary" aria-busy={isBusy}>
          Use key
        </button>
      }
    >
      <Field
        label="Key"
        type="password"
        value={key}
        onChange={setTyped}
        error={error?.message}
        hint="One of the service’s READ_KEYS or WRITE_KEYS. It is kept until this tab closes."
      />
    </Dialog>
  );
}
