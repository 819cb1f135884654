import type { JSX } from "preact";
import { type Filters, loadTotals } from "../api/intervals";
import { useLoaded } from "../hooks";

export function Totals({ filters, revision }: { filters: Filters; revision: number }): JSX.Element {
  const { data, error } = useLoaded(() => loadTotals(filters), [filters, revision]);
  const totals = error ? undefined : data;
  const tiles = {
    Intervals: totals?.count.toLocaleString("en"),
    "Total time": totals?.sum.text,
    "Overlaps counted once": totals?.covered.text,
    "Median length": totals?.median?.text,
  };
  return (
    <dl class="totals">
      {Object.entries(tiles).map(([label, value]) => (
        <div class="card" key={label} title={error?.message}>
          <dt>{label}</dt>
          <dd>{value ?? "–"}</dd>
        </div>
      ))}
    </dl>
  );
}
