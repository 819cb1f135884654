import { type PlotOptions, barY, gridY, ruleY } from "@observablehq/plot";
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { type Bucket, type Filters, loadBuckets } from "../api/intervals";
import { useLoaded } from "../hooks";
import { Field, OtherError } from "./field";
import { Plot } from "./plot";

const PERIODS = { HOUR: "Hour", DAY: "Day", WEEK: "Week", MONTH: "Month", QUARTER: "Quarter", YEAR: "Year" };

/** What is shown while no range is filtered on. */
const RECENT: Record<string, string> = {
  HOUR: "last 24 hours",
  DAY: "last 30 days",
  WEEK: "last 12 weeks",
  MONTH: "last 12 months",
  QUARTER: "last 8 quarters",
  YEAR: "last 6 years",
};

/** An hour's key is its whole local start. */
const labelOf = (key: string): string => (key.includes("T") ? key.slice(5, 16).replace("T", " ") : key);

function chart(buckets: Bucket[], width: number): PlotOptions {
  const keys = buckets.map(({ key }) => key);
  const step = Math.ceil(keys.length / Math.max(1, Math.floor(width / 110)));
  const hours = ({ sum }: Bucket): number => sum.hours;
  return {
    ariaLabel: "Hours in each period",
    height: 210,
    marginLeft: 44,
    marginTop: 26,
    marginRight: 24,
    x: {
      type: "band",
      domain: keys,
      label: null,
      tickSize: 0,
      padding: 0.2,
      round: false,
      ticks: keys.filter((_key, index) => index % step === 0),
      tickFormat: labelOf,
    },
    y: {
      label: "hours",
      labelArrow: "none",
      tickSize: 0,
      ticks: 4,
      tickFormat: (value: number) => value.toLocaleString("en", { notation: "compact" }),
      domain: [0, Math.max(1, ...buckets.map(hours))],
      nice: true,
    },
    marks: [
      gridY({ ticks: 4 }),
      barY(buckets, {
        x: "key",
        y: hours,
        fill: "var(--active)",
        title: ({ key, sum, count }: Bucket) =>
          `${labelOf(key)}\n${sum.text} in ${count} ${count === 1 ? "interval" : "intervals"}`,
      }),
      ruleY([0], { strokeOpacity: 0.3 }),
    ],
  };
}

export function PeriodChart({ filters, revision }: { filters: Filters; revision: number }): JSX.Element {
  const [by, setBy] = useState("DAY");
  const during = filters.range.trim() || RECENT[by]!;
  const { data, error } = useLoaded(() => loadBuckets(filters, by, during), [filters, by, revision]);
  return (
    <section class="card" aria-label="Time per period">
      <header>
        <h2>
          Time per period <small>{during}</small>
        </h2>
        <Field label="By" choices={PERIODS} value={by} onChange={setBy} />
      </header>
      <OtherError error={error} fields={["during", "overlaps"]} />
      {data && !error && <Plot options={(width) => chart(data, width)} inputs={[data]} />}
    </section>
  );
}
