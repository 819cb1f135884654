import { useMemo } from "preact/hooks";
import type { Address } from "../address";
import { type Suggestions, loadSuggestions } from "../api/intervals";
import { useLoaded } from "../hooks";

/** For menus. They come from the year around now, so that a long history does not slow the page, and from the range on screen. */
export function useSuggestions({ view, range, zone }: Address, inputs: unknown[]): Suggestions {
  const recent = useLoaded(() => loadSuggestions("now-1y to now+1y"), inputs).data;
  const isCovered = range === undefined ? view === "track" : range === "this month";
  const shown = useLoaded(
    async () => (isCovered ? undefined : loadSuggestions(range, zone)),
    [...inputs, isCovered, range, zone],
  ).data;
  return useMemo(() => {
    const both = (list: keyof Suggestions): string[] => [
      ...new Set([...(recent?.[list] ?? []), ...(shown?.[list] ?? [])]),
    ];
    return { titles: both("titles"), tags: both("tags"), attributeKeys: both("attributeKeys") };
  }, [recent, shown]);
}
