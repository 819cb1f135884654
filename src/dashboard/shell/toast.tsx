import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { type EditId, undo } from "../api/intervals";
import { usePage } from "./page";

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
  return (
    <div class="toast" role="status" ref={toast}>
      {notice && (
        <>
          <span>{message}</span>
          {edit !== undefined && (
            <button onClick={() => page.change(isUndone ? "Redone." : "Undone.", undo(edit))}>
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
