/** The intervals that are ticked. They are held by id, so one that comes to match later is never among them. */
import { useEffect, useRef } from "preact/hooks";
import { type Chosen, loadIds } from "../api/intervals";
import { useKept } from "../kept";
import { usePage } from "../shell/page";

/** As many as a filter may list. */
const MOST_IDS = 10_000;

interface Ticked {
  /** They hold for one filter only. */
  key: string;
  ids: Set<string>;
  /** Too many to list are taken by the filter, and this is how many it had then. */
  allOf?: number;
}

export interface Selection {
  chosen: Chosen;
  /** Single rows cannot be taken out of it. */
  isByFilter: boolean;
  has: (id: string) => boolean;
  /** With `isRange`, so are all of `listed` from the one that was ticked last. */
  tick: (id: string, isOn: boolean, isRange: boolean, listed: string[]) => void;
  tickAll: (count: number) => void;
  clear: () => void;
}

export function useSelection(): Selection {
  const { address, rights, revision, failed } = usePage();
  const filter = { ...address.filter, attributes: [...address.filter.attributes, ...rights.own] };
  const key = JSON.stringify(filter);
  const none: Ticked = { key, ids: new Set() };
  const [kept, keep] = useKept("selection", none);
  const { ids, allOf } = kept.key === key ? kept : none;
  const anchor = useRef<string>();
  const change = (some: string[], isOn: boolean): void =>
    keep((old) => {
      const next = new Set(old.key === key ? old.ids : []);
      for (const id of some) next[isOn ? "add" : "delete"](id);
      return { key, ids: next };
    });

  // Those that were deleted, or match no more, drop out.
  useEffect(() => {
    if (kept.key !== key) keep(none);
    if (ids.size === 0) return;
    const dropGone = (left: string[]): void => {
      const found = new Set(left);
      if (found.size < ids.size)
        change(
          [...ids].filter((id) => !found.has(id)),
          false,
        );
    };
    loadIds({ ...filter, ids: [...ids] }).then(dropGone, () => {});
  }, [key, revision]);

  return {
    chosen: allOf ? { filter, count: allOf } : { filter: { ...filter, ids: [...ids] }, count: ids.size },
    isByFilter: allOf !== undefined,
    has: (id) => allOf !== undefined || ids.has(id),
    tick(id, isOn, isRange, listed) {
      const [at, from] = [listed.indexOf(id), isRange ? listed.indexOf(anchor.current!) : -1];
      change(from < 0 ? [id] : listed.slice(Math.min(at, from), Math.max(at, from) + 1), isOn);
      anchor.current = id;
    },
    tickAll: (count) =>
      count > MOST_IDS
        ? keep({ ...none, allOf: count })
        : void loadIds(filter).then((all) => change(all, true), failed),
    clear: () => keep(none),
  };
}
