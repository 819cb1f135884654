import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { ALL_TIME, BROWSER_ZONE, FILTER_PARAMETERS, attributeIn } from "../address";
import { exportFile } from "../api/files";
import { loadRange } from "../api/ranges";
import { useLoaded } from "../hooks";
import { rangeInWords } from "../words";
import { AddressField, choicesOf } from "./address-field";
import { Field, errorFor } from "./field";
import { usePage } from "./page";

const STATUSES = { "": "Any", open: "Open", active: "Active", upcoming: "Upcoming", ended: "Ended" };
const PRESETS = [
  "today",
  "yesterday",
  "this week",
  "last week",
  "this month",
  "last month",
  "last 30 days",
  "this quarter",
  "last quarter",
  "this year",
  "last year",
];
const FORMATS = { "": "Export…", csv: "CSV", xlsx: "Workbook", ics: "Calendar" };

/** The input fields whose errors this bar shows. */
export const FILTER_FIELDS = ["input", "overlaps", "during", "timeZone"];

function Chips(): JSX.Element | null {
  const { address } = usePage();
  const chips = ["title", "tag", "attribute"].flatMap((name) =>
    address.all(name).map((value) => ({ name, value })),
  );
  if (!address.isFiltered) return null;
  return (
    <div class="chips">
      {chips.map(({ name, value }) => {
        const text =
          name === "attribute" ? Object.values(attributeIn(value)).join(": ") : `${name}: ${value}`;
        return (
          <button
            key={text}
            class="tag chosen"
            aria-label={`Remove ${text}`}
            onClick={() => address.go({ [name]: address.all(name).filter((each) => each !== value) })}
          >
            {text} ×
          </button>
        );
      })}
      <button
        class="quiet"
        onClick={() => address.go(Object.fromEntries(FILTER_PARAMETERS.map((name) => [name, undefined])))}
      >
        Clear filters
      </button>
    </div>
  );
}

/** A view that moves its own range puts other controls in place of the range and the export. */
export function FilterBar({ instead }: { instead?: JSX.Element }): JSX.Element {
  const hasRange = !instead;
  const { address, suggestions, failed } = usePage();
  const { range, zone } = address;
  const [isUnfolded, setUnfolded] = useState(false);
  const { data, error } = useLoaded(() => loadRange(range ?? "today", zone), [range, zone]);
  const shown = range === undefined || error ? undefined : data;
  const preset = range === undefined ? ALL_TIME : PRESETS.includes(range) ? range : "";
  const presets = {
    [ALL_TIME]: "All time",
    ...Object.fromEntries(PRESETS.map((text) => [text, text[0]!.toUpperCase() + text.slice(1)])),
    ...(preset === "" && { "": "As typed" }),
  };
  const tags = choicesOf("Any", suggestions.tags);
  return (
    <div class={isUnfolded || error ? "filters unfolded" : "filters"} role="search">
      <button class="unfold" aria-expanded={isUnfolded} onClick={() => setUnfolded(!isUnfolded)}>
        Filters{hasRange && ` · ${range ?? "all time"}`}
      </button>
      <div class={hasRange ? "controls" : "controls few"}>
        <AddressField name="q" label="Search" type="search" placeholder="Any words" />
        <Field label="Tag" choices={tags} value="" onChange={(tag) => address.narrow("tag", tag)} />
        <AddressField name="status" label="Status" choices={STATUSES} />
        {instead ?? (
          <>
            <Field
              label="Period"
              choices={presets}
              value={preset}
              onChange={(value) => address.go({ range: value })}
            />
            <div class="range">
              <button
                aria-label="Earlier"
                data-repeats
                disabled={!shown}
                onClick={() => address.go({ range: shown!.earlier })}
              >
                ‹
              </button>
              <AddressField
                name="range"
                label="Range"
                placeholder="3-9 March, 2026-Q1…"
                error={errorFor(error, "input")}
                hint={shown && rangeInWords(shown.start.local, shown.end.local)}
              />
              <button
                aria-label="Later"
                data-repeats
                disabled={!shown}
                onClick={() => address.go({ range: shown!.later })}
              >
                ›
              </button>
            </div>
          </>
        )}
        <AddressField
          name="zone"
          label="Zone"
          list="zones"
          placeholder={BROWSER_ZONE}
          error={errorFor(error, "timeZone")}
        />
        {hasRange && (
          <Field
            label="Export"
            choices={FORMATS}
            value=""
            onChange={(format) => void (format && exportFile(address.filter, format).catch(failed))}
          />
        )}
      </div>
      <Chips />
    </div>
  );
}
