import { createContext } from "preact";
import { useContext } from "preact/hooks";
import type { Address } from "../address";
import type { ApiError } from "../api/client";
import type { EditId, Interval, Overview, Suggestions } from "../api/intervals";
import type { Rights } from "./rights";

/** What a new interval begins with. Its times are local to its zone. */
export type Preset = Partial<
  Pick<Interval, "title" | "tags" | "attributes" | "timeZone" | "description" | "start" | "end">
>;

/** What a form was filled from. */
export type Base = Preset | Interval;

/** What every view shares. */
export interface Page {
  readonly address: Address;
  /** Goes up whenever the data may have changed. */
  readonly revision: number;
  readonly overview: Overview;
  readonly rights: Rights;
  readonly suggestions: Suggestions;
  /** Says that a change was made, and offers to undo it. */
  readonly changed: (message: string, edit: EditId) => void;
  /** Makes a change and does the same, or shows why it was refused. */
  readonly change: (message: string, making: Promise<EditId>) => void;
  readonly failed: (error: ApiError) => void;
  readonly remove: (interval: Interval) => void;
  /** Opens the form on an interval, or on what a new one begins with. */
  readonly open: (base: Base) => void;
}

export const PageContext = createContext<Page | undefined>(undefined);

export function usePage(): Page {
  return useContext(PageContext)!;
}
