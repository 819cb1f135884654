import type { JSX } from "preact";
import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import { type EditId, undo } from "../api/intervals";
import { isWriting, watchWrites } from "../api/writes";
import { usePage } from "./page";
import { useUndoKeys } from "./undo-keys";

export interface Notice {
  readonly message: string;
  readonly edit?: EditId;
}

const SHOWN_MS = 15_000;

export function Toast({ notice, onClose }: { notice: Notice | undefined; onClose: () => void }): JSX.Element {
  const page = usePage();
  const toast = useRef<HTMLDivElement>(null);
  useEffect(() => {
    const timer = setInterval(() => toast.current!.matches(":hover, :focus-within") || onClose(), SHOWN_MS);
    return () => clearInterval(timer);
  }, [notice]);
  const { message, edit } = notice ?? {};
  const isUndone = message === "Undone.";
  // A live refresh can show the page's next change before its answer comes. Undo would then take back the one before.
  const [isOutdated, setOutdated] = useState(false);
  useLayoutEffect(() => watchWrites(() => setOutdated(isWriting())), []);
  const takeBack = (): void => {
    if (page && !isWriting()) page.change(isUndone ? "Redone." : "Undone.", undo(edit!));
  };
  useUndoKeys(notice, (isRedo) => edit !== undefined && isRedo === isUndone && takeBack());
  return (
    <div class="toast" role="status" ref={toast}>
      {notice && (
        <>
          <span>{message}</span>
          {edit !== undefined && (
            <button
              aria-disabled={isOutdated}
              aria-keyshortcuts={isUndone ? "Control+Shift+Z" : "Control+Z"}
              onClick={takeBack}
            >
              {isUndone ? "Redo" : "Undo"}
            </button>
          )}
          <button aria-label="Dismiss" onClick={onClose}>
            ×
          </button>
        </>
      )}
    </div>
  );
}
