import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { type Interval, type Page, loadCount, loadRows, secondsOf } from "../api/intervals";
import { dateOf } from "../dates";
import { useLoaded } from "../hooks";
import { AddressField } from "../shell/address-field";
import { OtherError } from "../shell/field";
import { FILTER_FIELDS } from "../shell/filter-bar";
import { usePage } from "../shell/page";
import { counted, dateText, length } from "../words";
import { BulkBar } from "./bulk-bar";
import { Row } from "./row";
import { useSelection } from "./selection";

const ORDERS = new Map([
  ["latest", ["Latest first", { sort: "START", direction: "DESC" }]],
  ["earliest", ["Earliest first", { sort: "START", direction: "ASC" }]],
  ["longest", ["Longest first", { sort: "LENGTH", direction: "DESC" }]],
  ["shortest", ["Shortest first", { sort: "LENGTH", direction: "ASC" }]],
  ["title", ["By title", { sort: "TITLE", direction: "ASC" }]],
] as const);
const PAGE_SIZE = 100;
const DAY: Intl.DateTimeFormatOptions = { weekday: "long", day: "numeric", month: "long", year: "numeric" };

type Rows = Page & { key: string; revision: number; changeable: number };

function byDay(intervals: Interval[]): [day: string, Interval[]][] {
  const days = new Map<string, Interval[]>();
  for (const interval of intervals) {
    const day = dateOf(interval.start.local);
    if (days.get(day)?.push(interval) === undefined) days.set(day, [interval]);
  }
  return [...days];
}

/** Asks for more rows when it comes near the screen. It is also a button, for the keyboard. */
function More({ onMore, count }: { onMore: () => void; count: number }): JSX.Element {
  const button = useRef<HTMLButtonElement>(null);
  useEffect(() => {
    const observer = new IntersectionObserver(([entry]) => entry!.isIntersecting && onMore(), {
      rootMargin: "600px",
    });
    observer.observe(button.current!);
    return () => observer.disconnect();
  }, [count]);
  return (
    <button class="quiet more" ref={button} onClick={onMore}>
      Show more
    </button>
  );
}

export function List(): JSX.Element {
  const { address, overview, rights, revision } = usePage();
  const { filter } = address;
  const [, order] = ORDERS.get(address.get("sort") as "latest") ?? ORDERS.get("latest")!;
  const key = JSON.stringify([filter, order]);
  // Scrolling holds for one filter and order only.
  const [scrolled, setScrolled] = useState({ key, wanted: PAGE_SIZE });
  const wanted = scrolled.key === key ? scrolled.wanted : PAGE_SIZE;
  const selection = useSelection();
  const inHand = useRef<Rows>();
  const { data, error } = useLoaded(async (): Promise<Rows> => {
    const from =
      inHand.current?.key === key && inHand.current.revision === revision ? inHand.current : undefined;
    const rows = await loadRows(filter, order, wanted, from);
    const changeable = rights.seesMore
      ? await loadCount({ ...filter, attributes: [...filter.attributes, ...rights.own] })
      : rows.totalCount!;
    return { ...rows, key, revision, changeable };
  }, [key, wanted, revision]);
  inHand.current = data;
  if (error || !data) return <OtherError error={error} fields={FILTER_FIELDS} />;

  const { nodes, pageInfo, totalCount = 0, changeable } = data;
  const ids = nodes.filter((each) => rights.canChange(each)).map(({ id }) => id);
  const isByDay = order.sort === "START" && data.key === key;
  const days = isByDay ? byDay(nodes) : [["", nodes] as [string, Interval[]]];
  return (
    <section class="card list" aria-label="Intervals" aria-busy={data.key !== key}>
      <header>
        <h2>
          Intervals <small>{counted(totalCount)}</small>
        </h2>
        <AddressField
          name="sort"
          label="Sort"
          fallback="latest"
          choices={Object.fromEntries([...ORDERS].map(([value, [label]]) => [value, label]))}
        />
      </header>
      {selection.chosen.count > 0 && data.key === key && (
        <BulkBar selection={selection} matching={changeable} />
      )}
      {nodes.length === 0 && <p class="nothing">No interval matches.</p>}
      {days.map(([day, intervals], index) => (
        <div key={day}>
          {isByDay && (
            <h3 class="day">
              {dateText(day, DAY)}
              {/* The last day may go on in rows that have not come yet. */}
              <span>
                {index === days.length - 1 && pageInfo.hasNextPage
                  ? "…"
                  : length(intervals.reduce((sum, each) => sum + secondsOf(each, overview.now.ms), 0))}
              </span>
            </h3>
          )}
          <ul>
            {intervals.map((interval) => (
              <Row
                key={interval.id}
                interval={interval}
                showsDate={!isByDay}
                isChosen={selection.has(interval.id)}
                onChoose={
                  selection.isByFilter
                    ? undefined
                    : (isOn, isRange) => selection.tick(interval.id, isOn, isRange, ids)
                }
              />
            ))}
          </ul>
        </div>
      ))}
      {pageInfo.hasNextPage && (
        <More count={nodes.length} onMore={() => setScrolled({ key, wanted: nodes.length + PAGE_SIZE })} />
      )}
    </section>
  );
}
