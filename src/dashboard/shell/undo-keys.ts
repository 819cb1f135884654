import { useLayoutEffect } from "preact/hooks";

const TEXT_FIELD = "textarea, input:not([type=checkbox], [type=file])";

/**
 * Ctrl+Z belongs to a field that has text, or was typed in since the notice came, and else to the notice. Left to itself,
 * the browser would undo the last typing wherever the focus is.
 */
export function useUndoKeys(notice: unknown, onKeys: (isRedo: boolean) => void): void {
  useLayoutEffect(() => {
    const listening = new AbortController();
    let typedIn: EventTarget | null = null;
    const onKeyDown = (event: KeyboardEvent): void => {
      if (event.key.toLowerCase() !== "z" || !(event.ctrlKey || event.metaKey)) return;
      const target = event.target as HTMLInputElement;
      if (target.matches(TEXT_FIELD) && (target.value !== "" || target === typedIn)) return;
      event.preventDefault();
      if (!event.repeat && !document.querySelector("dialog")) onKeys(event.shiftKey);
    };
    addEventListener("input", ({ target }) => (typedIn = target), { signal: listening.signal });
    addEventListener("keydown", onKeyDown, { signal: listening.signal });
    return () => listening.abort();
  }, [notice]);
}
