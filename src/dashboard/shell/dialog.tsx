import type { ComponentChildren, JSX } from "preact";
import { useId, useLayoutEffect, useRef } from "preact/hooks";

interface DialogProps {
  title: string;
  onClose: () => void;
  /** For the button, where it does more than Escape. */
  onCancel?: () => void;
  onSubmit: () => void;
  actions: ComponentChildren;
  closeLabel?: string;
  children: ComponentChildren;
}

/** A native modal, so the browser holds the focus inside it and closes it on Escape. */
export function Dialog({
  title,
  onClose,
  onCancel = onClose,
  onSubmit,
  actions,
  closeLabel = "Cancel",
  children,
}: DialogProps): JSX.Element {
  const dialog = useRef<HTMLDialogElement>(null);
  const titleId = useId();
  useLayoutEffect(() => {
    const element = dialog.current!;
    element.showModal();
    // Closing, unlike removing, gives the focus back to the button that opened it.
    return () => element.close();
  }, []);
  const submit = (event: Event): void => {
    event.preventDefault();
    onSubmit();
  };
  return (
    <dialog ref={dialog} aria-labelledby={titleId} onCancel={onClose}>
      <form class="stack" onSubmit={submit}>
        <h2 id={titleId}>{title}</h2>
        {children}
        <div class="actions">
          <button type="button" onClick={onCancel}>
            {closeLabel}
          </button>
          {actions}
        </div>
      </form>
    </dialog>
  );
}
