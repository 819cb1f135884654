import { type PlotOptions, axisY, barX, gridX, ruleX, text } from "@observablehq/plot";
import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { BROWSER_ZONE, type Interval, type Page } from "../api/intervals";
import { Plot } from "./plot";

const ROW_HEIGHT = 24;
const SHORTEST_BAR_PIXELS = 3;
const MOVE_NOW_EVERY_MS = 5000;

/** The filter's range, or else all that is listed together with now. */
function domainOf({ window, intervals }: Page, now: number): [number, number] {
  const times = window
    ? [window.localStart.unixMilliseconds, window.localEnd.unixMilliseconds]
    : [
        now,
        ...intervals.nodes.flatMap(({ localStart, localEnd }) =>
          [localStart, localEnd ?? localStart].map((time) => time.unixMilliseconds),
        ),
      ];
  const [first, last] = [Math.min(...times), Math.max(...times)];
  const margin = Math.max((last - first) * 0.02, first === last ? 60_000 : 0);
  return [first - margin, last + margin];
}

function chart(page: Page, now: number, width: number): PlotOptions {
  const { nodes } = page.intervals;
  const [from, to] = domainOf(page, now);
  const marginLeft = Math.min(170, width * 0.32);
  const shortest = ((to - from) / (width - marginLeft)) * SHORTEST_BAR_PIXELS;
  const startOf = (interval: Interval): number => interval.localStart.unixMilliseconds;
  const nowIfShown = now >= from && now <= to ? [now] : [];
  const ticks = Math.max(2, (width - marginLeft) / 110);
  const longestName = Math.floor(marginLeft / 7.2);
  const label = (name: string): string =>
    [...name].length > longestName ? `${[...name].slice(0, longestName - 1).join("")}…` : name;
  return {
    ariaLabel: "Timeline of the listed intervals",
    height: nodes.length * ROW_HEIGHT + 58,
    marginLeft,
    marginTop: 22,
    marginRight: 14,
    marginBottom: 36,
    x: { type: "time", domain: [from, to], clamp: true, ticks, tickSize: 0 },
    y: { type: "band", domain: nodes.map(({ name }) => name), padding: 0.42 },
    marks: [
      gridX({ ticks }),
      axisY({ label: null, tickSize: 0, tickFormat: label }),
      barX(nodes, {
        y: "name",
        x1: startOf,
        x2: (interval: Interval) =>
          Math.max(interval.localEnd?.unixMilliseconds ?? now, startOf(interval) + shortest),
        fill: ({ status }: Interval) => `var(--${status.toLowerCase()})`,
        title: ({ name, localStart, localEnd, timeZone }: Interval) =>
          `${name}\n${localStart.shown} → ${localEnd?.shown ?? "open"} (${timeZone})`,
        rx: 4,
      }),
      ruleX(nowIfShown, { stroke: "var(--now)", strokeWidth: 1.5, className: "now-line" }),
      text(nowIfShown, {
        x: (time: number) => time,
        text: () => "now",
        frameAnchor: "top",
        dy: -16,
        fill: "var(--now)",
        fontWeight: 600,
      }),
    ],
  };
}

export function Timeline({ page }: { page: Page }): JSX.Element {
  // The service's clock, moved on by the time since it answered. The browser's own may be wrong.
  const [sinceLoad, setSinceLoad] = useState(0);
  useEffect(() => {
    const loadedAt = performance.now();
    setSinceLoad(0);
    const timer = setInterval(() => setSinceLoad(performance.now() - loadedAt), MOVE_NOW_EVERY_MS);
    return () => clearInterval(timer);
  }, [page]);
  const now = page.now.unixMilliseconds + sinceLoad;
  return (
    <section class="card" aria-label="Timeline">
      <header>
        <h2>
          Timeline <small>{BROWSER_ZONE}</small>
        </h2>
        <div class="legend">
          <span class="status active">Active</span>
          <span class="status upcoming">Upcoming</span>
          <span class="status ended">Ended</span>
        </div>
      </header>
      <Plot options={(width) => chart(page, now, width)} inputs={[page, now]} />
    </section>
  );
}
