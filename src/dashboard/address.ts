/** The view, its filters, the range and the zone all live in the address, so links, reloads and Back work. */
import { useEffect, useMemo, useState } from "preact/hooks";
import type { IntervalStatus } from "./generated/operations";
import { visitNumber } from "./visit";

export const BROWSER_ZONE = Intl.DateTimeFormat().resolvedOptions().timeZone;
export const ALL_TIME = "all";

export type Change = Record<string, string | string[] | undefined>;

export interface Filter {
  text?: string;
  title?: string;
  tags: string[];
  attributes: { key: string; value: string }[];
  status?: IntervalStatus;
  open?: boolean;
  overlaps?: string;
  timeZone: string;
}

export const FILTER_PARAMETERS = ["q", "title", "tag", "attribute", "status"];

interface Entry {
  visit: number;
  isTyping?: boolean;
}

const currentEntry = (): Entry | null => history.state as Entry | null;

/** Back may lead to an address from before somebody signed out, which is then emptied. */
function ownSearch(): string {
  const [entry, visit] = [currentEntry(), visitNumber()];
  if (entry?.visit !== visit) history.replaceState({ visit }, "", entry ? "/dashboard" : location.href);
  return location.search;
}

export class Address {
  private readonly parameters: URLSearchParams;

  constructor(
    readonly search: string,
    private readonly onMove: (search: string) => void,
    /** What charts show where the address has no range. */
    private readonly usualRange = "this month",
  ) {
    this.parameters = new URLSearchParams(search);
  }

  withUsualRange(range: string | undefined): Address {
    return new Address(this.search, this.onMove, range);
  }

  get(name: string, fallback = ""): string {
    return this.parameters.get(name) || fallback;
  }

  all(name: string): string[] {
    return this.parameters.getAll(name).filter((value) => value !== "");
  }

  get view(): string {
    return this.get("view", "track");
  }

  get zone(): string {
    return this.get("zone", BROWSER_ZONE);
  }

  /** Undefined for all time. A chart of all time is seldom what is wanted first. */
  get range(): string | undefined {
    const range = this.get("range", this.view === "track" ? ALL_TIME : this.usualRange);
    return range === ALL_TIME ? undefined : range;
  }

  /** Without the range, which reports take as `during`. */
  get labels(): Filter {
    const status = this.get("status").toUpperCase();
    return {
      text: this.get("q") || undefined,
      title: this.get("title") || undefined,
      tags: this.all("tag"),
      attributes: this.all("attribute").map(attributeIn),
      ...(status === "OPEN"
        ? { open: true }
        : { status: (status || undefined) as IntervalStatus | undefined }),
      timeZone: this.zone,
    };
  }

  get filter(): Filter {
    return { ...this.labels, overlaps: this.range };
  }

  get isFiltered(): boolean {
    return FILTER_PARAMETERS.some((name) => this.get(name) !== "");
  }

  link(change: Change): string {
    const next = new URLSearchParams(this.parameters);
    for (const [name, values] of Object.entries(change)) {
      next.delete(name);
      for (const value of new Set([values ?? []].flat())) if (value !== "") next.append(name, value);
    }
    return `/dashboard${next.size > 0 ? "?" : ""}${next.toString()}`;
  }

  /** Typing replaces the last entry, so that Back does not go letter by letter. */
  go(change: Change, isTyping = false): void {
    const link = this.link(change);
    if (link === location.pathname + location.search) return;
    const entry: Entry = { visit: visitNumber(), isTyping };
    history[isTyping && currentEntry()?.isTyping ? "replaceState" : "pushState"](entry, "", link);
    this.onMove(location.search);
  }

  /** Narrows the filter to one group. A grouping is `title`, `tag` or `attribute:KEY`. */
  narrow(grouping: string, key: string): void {
    if (grouping === "title") return this.go({ title: key });
    if (grouping === "tag") return this.go({ tag: [...this.all("tag"), key] });
    this.go({
      attribute: [...this.all("attribute"), attributeText(grouping.replace("attribute:", ""), key)],
    });
  }
}

function attributeText(key: string, value: string): string {
  return `${key.replaceAll("%", "%25").replaceAll("=", "%3D")}=${value}`;
}

export function attributeIn(text: string): { key: string; value: string } {
  const [key = "", ...value] = text.split("=");
  return { key: key.replaceAll("%3D", "=").replaceAll("%25", "%"), value: value.join("=") };
}

export function useAddress(): Address {
  const [search, setSearch] = useState(ownSearch);
  useEffect(() => {
    const follow = (): void => setSearch(ownSearch());
    addEventListener("popstate", follow);
    return () => removeEventListener("popstate", follow);
  }, []);
  return useMemo(() => new Address(search, setSearch), [search]);
}
