import type { JSX } from "preact";
import type { ApiError } from "../api/client";
import { type Filters, NO_FILTERS, isFiltered } from "../api/intervals";
import { Field, binder, errorFor } from "./field";

const STATUSES = { "": "Any", ACTIVE: "Active", UPCOMING: "Upcoming", ENDED: "Ended" };

/** The input fields whose errors this bar shows. */
export const FILTER_FIELDS = ["search", "tags", "input", "overlaps"];

export function FilterBar({
  filters,
  onChange,
  error,
}: {
  filters: Filters;
  onChange: (filters: Filters) => void;
  error?: ApiError;
}): JSX.Element {
  const bind = binder(filters, onChange, error);
  return (
    <div class="filters" role="search">
      <Field label="Search" type="search" placeholder="Part of a name" {...bind("search")} />
      <Field label="Tag" placeholder="Any" {...bind("tag")} error={errorFor(error, "tags")} />
      <Field label="Status" choices={STATUSES} {...bind("status")} />
      <Field
        label="Range"
        placeholder="this month, 2026-Q1…"
        {...bind("range")}
        error={errorFor(error, "input") ?? errorFor(error, "overlaps")}
      />
      <button disabled={!isFiltered(filters)} onClick={() => onChange(NO_FILTERS)}>
        Clear
      </button>
    </div>
  );
}
