import { useEffect } from "preact/hooks";

/** When the focused control leaves the page, as after Stop or Delete, the focus goes to the nearest thing that is left. */
export function useFocusKeeper(): void {
  useEffect(() => {
    let focused: Element | undefined;
    let refuges: (Element | null)[] = [];
    const remember = ({ target }: FocusEvent): void => {
      focused = target as Element;
      const rows = [...document.querySelectorAll(".row")];
      const at = rows.indexOf(focused.closest(".row")!);
      const neighbours = at < 0 ? [] : [rows[at + 1], rows[at - 1]];
      refuges = [
        ...neighbours.map((row) => row?.querySelector("button") ?? null),
        focused.closest(".calendar"),
        document.querySelector("main"),
      ];
    };
    const observer = new MutationObserver(() => {
      if (focused?.isConnected !== false || document.activeElement !== document.body) return;
      (refuges.find((refuge) => refuge?.isConnected) as HTMLElement | undefined)?.focus({
        preventScroll: true,
      });
    });
    document.addEventListener("focusin", remember);
    observer.observe(document.body, { childList: true, subtree: true });
    return () => {
      document.removeEventListener("focusin", remember);
      observer.disconnect();
    };
  }, []);
}
