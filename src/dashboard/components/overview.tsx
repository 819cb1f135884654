import type { Client } from "graphql-ws";
import type { ComponentChildren, JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { type Filters, isFiltered, loadPage } from "../api/intervals";
import { useLoaded, useSettled } from "../hooks";
import { Field, OtherError } from "./field";
import { FILTER_FIELDS, FilterBar } from "./filter-bar";
import { IntervalRow, type RowActions } from "./interval-row";
import { PeriodChart } from "./period-chart";
import { Timeline } from "./timeline";
import { Totals } from "./totals";

const ORDERS = {
  "START DESC": "Latest start",
  "START ASC": "Earliest start",
  "END ASC": "Earliest end",
  "NAME ASC": "Name",
  "CREATED_AT DESC": "Newest",
};

interface Props {
  typedFilters: Filters;
  onFilters: (filters: Filters) => void;
  client: Client;
  revision: number;
  actions: RowActions;
  /** Shown while nothing is saved. */
  welcome: ComponentChildren;
  calculator: ComponentChildren;
}

export function Overview({
  typedFilters,
  onFilters,
  client,
  revision,
  actions,
  welcome,
  calculator,
}: Props): JSX.Element {
  const filters = useSettled(typedFilters);
  const [order, setOrder] = useState("START DESC");
  // The cursors that led to this page. They hold for one filter and order only.
  const [trail, setTrail] = useState({ filters, order, cursors: [] as string[] });
  const cursors = trail.filters === filters && trail.order === order ? trail.cursors : [];
  const goTo = (next: string[]): void => setTrail({ filters, order, cursors: next });

  const { data: page, error } = useLoaded(
    async () => ({
      ...(await loadPage(filters, order, cursors.at(-1))),
      isWhole: !isFiltered(filters) && cursors.length === 0,
    }),
    [filters, order, cursors.at(-1), revision],
  );
  const nodes = page?.intervals.nodes ?? [];
  useEffect(
    () => void (page && nodes.length === 0 && cursors.length > 0 && goTo(cursors.slice(0, -1))),
    [page],
  );
  const isEmpty = page?.isWhole === true && nodes.length === 0;
  const hasData = page !== undefined && !isEmpty;

  return (
    <>
      <OtherError error={error} fields={FILTER_FIELDS} />
      {hasData && <FilterBar filters={typedFilters} onChange={onFilters} error={error} />}
      {hasData && <Totals filters={filters} revision={revision} />}
      <div class="columns">
        <div class="stack">
          {isEmpty && welcome}
          {page && nodes.length > 0 && <Timeline page={page} />}
          {hasData && <PeriodChart filters={filters} revision={revision} />}
        </div>
        {calculator}
      </div>
      {hasData && (
        <section class="card list" aria-label="Intervals">
          <header>
            <h2>Intervals</h2>
            <Field label="Sort" choices={ORDERS} value={order} onChange={setOrder} />
          </header>
          {nodes.length === 0 && <p class="nothing">No interval matches these filters.</p>}
          <ul>
            {nodes.map((interval) => (
              <IntervalRow key={interval.id} interval={interval} client={client} actions={actions} />
            ))}
          </ul>
          {(cursors.length > 0 || page.intervals.pageInfo.hasNextPage) && (
            <nav class="actions pager" aria-label="Pages">
              <span class="note">Page {cursors.length + 1}</span>
              <button disabled={cursors.length === 0} onClick={() => goTo(cursors.slice(0, -1))}>
                Previous
              </button>
              <button
                disabled={!page.intervals.pageInfo.hasNextPage}
                onClick={() => goTo([...new Set([...cursors, page.intervals.pageInfo.endCursor!])])}
              >
                Next
              </button>
            </nav>
          )}
        </section>
      )}
    </>
  );
}
