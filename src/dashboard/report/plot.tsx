import { type PlotOptions, plot } from "@observablehq/plot";
import type { JSX } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";

/** Draws a chart at its container's width, and again when that or the inputs change. */
export function Plot({
  options,
  inputs,
}: {
  options: (width: number) => PlotOptions;
  inputs: unknown[];
}): JSX.Element {
  const container = useRef<HTMLDivElement>(null);
  const [width, setWidth] = useState(0);
  useLayoutEffect(() => {
    const observer = new ResizeObserver(([entry]) => setWidth(Math.floor(entry!.contentRect.width)));
    observer.observe(container.current!);
    return () => observer.disconnect();
  }, []);
  useLayoutEffect(() => {
    if (width === 0) return;
    const chart = plot({ width, style: { fontFamily: "inherit", fontSize: "12px" }, ...options(width) });
    chart.setAttribute("role", "img");
    // Plot labels its groups of marks, which have no role that a label could belong to.
    for (const group of chart.querySelectorAll("g[aria-label]")) group.removeAttribute("aria-label");
    container.current!.replaceChildren(chart);
  }, [width, ...inputs]);
  return <div class="plot" ref={container} />;
}
