import type { JSX } from "preact";
import { useMemo, useRef, useState } from "preact/hooks";
import { rangeText } from "../api/ranges";
import { useLoaded } from "../hooks";
import { colourOf } from "../colours";
import { GroupingField } from "../shell/address-field";
import { OtherError } from "../shell/field";
import { FILTER_FIELDS } from "../shell/filter-bar";
import { usePage } from "../shell/page";
import { counted } from "../words";
import { type Mark, lanesOf } from "./lanes";
import { type Scene, loadScene } from "./load";

const SHORTEST_MS = 60_000;
const SHORTEST_DRAG = 0.01;
const TICKS_SHOWN = 8;
/** Each gives the new range as shares of the old one. */
const MOVES: [key: string, label: string, from: number, to: number][] = [
  ["[", "Back", -0.5, 0.5],
  ["]", "Forward", 0.5, 1.5],
  ["+", "Zoom in", 0.25, 0.75],
  ["-", "Zoom out", -0.5, 1.5],
];

/** Only one mark of a lane is a tab stop. The arrows go along it. */
function followArrows(event: KeyboardEvent): void {
  const mark = event.target as HTMLElement;
  const next = { ArrowLeft: mark.previousElementSibling, ArrowRight: mark.nextElementSibling }[event.key];
  if (!(next instanceof HTMLElement)) return;
  event.preventDefault();
  next.focus();
}

function Chart({
  scene,
  onRange,
}: {
  scene: Scene;
  onRange: (from: number, to: number) => void;
}): JSX.Element {
  const { address, overview, open } = usePage();
  const lanes = useMemo(() => lanesOf(scene, overview.now.ms), [scene]);
  const [tip, setTip] = useState<{ label: string; x: number; y: number }>();
  const [drag, setDrag] = useState<[number, number]>();
  const field = useRef<HTMLDivElement>(null);
  const shareOf = (ms: number): number =>
    Math.min(1, Math.max(0, (ms - scene.from) / (scene.to - scene.from)));
  const across = (from: number, to: number): JSX.CSSProperties => ({
    left: `${from * 100}%`,
    width: `${(to - from) * 100}%`,
  });
  const shareAt = ({ clientX }: PointerEvent): number => {
    const { left, width } = field.current!.getBoundingClientRect();
    return Math.min(1, Math.max(0, (clientX - left) / width));
  };
  const isDragged = drag !== undefined && Math.abs(drag[1] - drag[0]) >= SHORTEST_DRAG;
  const show =
    ({ label }: Mark) =>
    (event: Event): void => {
      const { left, right, top } = (event.target as Element).getBoundingClientRect();
      setTip({ label, x: event instanceof PointerEvent ? event.clientX : (left + right) / 2, y: top });
    };
  const every = Math.ceil(scene.ticks.length / TICKS_SHOWN);

  // Hovering must not lay out thousands of marks again.
  const drawn = useMemo(
    () =>
      lanes.map(({ name, key, marks }, index) => (
        <div
          class="lane"
          key={index}
          role="group"
          aria-label={name}
          style={{ "--colour": colourOf(index), "--rows": 1 + Math.max(0, ...marks.map(({ row }) => row)) }}
        >
          {key === undefined ? (
            <span class="name">{name}</span>
          ) : (
            <button class="name" onClick={() => address.narrow(scene.grouping, key)}>
              {name}
            </button>
          )}
          <div class="track" onKeyDown={followArrows}>
            {marks.map((mark, at) => (
              <button
                key={at}
                class={mark.interval ? "mark" : "mark dense"}
                tabIndex={at === 0 ? 0 : -1}
                aria-label={mark.label}
                style={{
                  ...across(shareOf(mark.from), shareOf(mark.to)),
                  "--row": mark.row,
                  "--weight": mark.weight,
                }}
                onPointerEnter={show(mark)}
                onFocus={show(mark)}
                onPointerLeave={() => setTip(undefined)}
                onBlur={() => setTip(undefined)}
                onClick={() =>
                  mark.interval ? open(mark.interval) : address.go({ range: rangeText(mark.from, mark.to) })
                }
              >
                {mark.interval && <span>{mark.interval.title}</span>}
              </button>
            ))}
          </div>
        </div>
      )),
    [lanes, address],
  );

  return (
    <div
      class="lanes"
      onPointerDown={(event) =>
        event.button === 0 &&
        !(event.target as Element).closest(".name") &&
        setDrag([shareAt(event), shareAt(event)])
      }
      onPointerMove={(event) => {
        if (!drag) return;
        if (event.buttons === 0) return setDrag(undefined);
        setDrag([drag[0], shareAt(event)]);
        // From here on the release is the drag's, and no click on a mark.
        if (isDragged) event.currentTarget.setPointerCapture(event.pointerId);
      }}
      onPointerUp={() => {
        if (isDragged) onRange(Math.min(...drag), Math.max(...drag));
        setDrag(undefined);
      }}
      onPointerCancel={() => setDrag(undefined)}
    >
      <div class="field-of-time" ref={field}>
        {scene.ticks
          .filter((_, index) => index % every === 0)
          .map(({ ms, label }) => (
            <span key={ms} class="tick" style={{ left: `${shareOf(ms) * 100}%` }}>
              {shareOf(ms) < 0.9 && label}
            </span>
          ))}
        {shareOf(overview.now.ms) % 1 > 0 && (
          <span class="now-line" style={{ left: `${shareOf(overview.now.ms) * 100}%` }} />
        )}
        {isDragged && <span class="dragged" style={across(Math.min(...drag), Math.max(...drag))} />}
      </div>
      {drawn}
      {tip && !isDragged && (
        <p
          class="tip"
          role="tooltip"
          style={{ left: Math.min(Math.max(tip.x, 150), innerWidth - 150), top: tip.y }}
        >
          {tip.label}
        </p>
      )}
    </div>
  );
}

export function Timeline(): JSX.Element {
  const { address, revision } = usePage();
  const grouping = address.get("lanes", "tag");
  const { data: scene, error } = useLoaded(
    () => loadScene(address.labels, address.range, grouping),
    [address, revision],
  );
  const move = (from: number, to: number): void => {
    const span = scene ? scene.to - scene.from : 0;
    if (scene)
      address.go({
        range: rangeText(
          scene.from + from * span,
          scene.from + Math.max(to * span, from * span + SHORTEST_MS),
        ),
      });
  };
  const onKeyDown = ({ key, target, ctrlKey, metaKey }: KeyboardEvent): void => {
    const found = MOVES.find(([its]) => its === (key === "=" ? "+" : key));
    if (found && !ctrlKey && !metaKey && !(target instanceof HTMLSelectElement)) move(found[2], found[3]);
  };
  return (
    <section class="card" aria-label="Timeline" tabIndex={-1} onKeyDown={onKeyDown}>
      <header>
        <h2>
          Timeline{" "}
          {scene && (
            <small>
              all {counted(scene.count)}
              {scene.density && ", as density. Zoom in for bars."}
            </small>
          )}
        </h2>
        <div class="actions">
          <GroupingField name="lanes" label="Lanes" />
          {MOVES.map(([key, label, from, to]) => (
            <button key={key} aria-keyshortcuts={key} data-repeats onClick={() => move(from, to)}>
              {label}
            </button>
          ))}
        </div>
      </header>
      <OtherError error={error} fields={FILTER_FIELDS} />
      {!error &&
        scene !== undefined &&
        (scene?.count ? (
          <Chart scene={scene} onRange={move} />
        ) : (
          <p class="nothing">No interval matches in this range.</p>
        ))}
      <p class="note hint">
        Drag across the lanes to zoom. Keys: [ and ] go back and forward, + and - zoom, and the arrows go
        along a lane.
      </p>
    </section>
  );
}
