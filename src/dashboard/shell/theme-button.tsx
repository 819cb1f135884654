import type { JSX } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";

const THEME_ITEM = "timediff-theme";

/** The page follows the system until this is pressed. */
export function ThemeButton(): JSX.Element {
  const [chosen, setChosen] = useState(localStorage.getItem(THEME_ITEM));
  useLayoutEffect(() => void (document.documentElement.style.colorScheme = chosen ?? ""), [chosen]);
  const isDark = chosen === null ? matchMedia("(prefers-color-scheme: dark)").matches : chosen === "dark";
  const other = isDark ? "light" : "dark";
  const toggle = (): void => {
    localStorage.setItem(THEME_ITEM, other);
    setChosen(other);
  };
  return (
    <button data-repeats class="quiet" aria-label={`${isDark ? "Light" : "Dark"} theme`} onClick={toggle}>
      {isDark ? "Light" : "Dark"}
    </button>
  );
}
