import type { JSX } from "preact";
import { useEffect, useLayoutEffect, useMemo, useRef } from "preact/hooks";
import { HOUR_MS, dateOf } from "../dates";
import { useNow } from "../hooks";
import { usePage } from "../shell/page";
import { clockText, dateText, figure, spanText } from "../words";
import { Blocks, placed } from "./blocks";
import { type Day, asRange, hoursIn, morningOf, timeAt } from "./days";
import { holdStill } from "./dragging";
import { type Editing, useEditing } from "./editing";
import { type Column, belongsIn, partIn, spanOf } from "./layout";
import type { Scene } from "./load";
import { Strip } from "./strip";

const WEEKDAY = { weekday: "short", day: "numeric", month: "short" } as const;

const nameOf = ({ day, value }: Column): string =>
  value === undefined ? dateText(day.start.local, WEEKDAY) : value === null ? "(none)" : value || "(empty)";

function Heading({ column, isToday }: { column: Column; isToday: boolean }): JSX.Element {
  const { address } = usePage();
  const { day, value } = column;
  return (
    <div class={isToday ? "heading today" : "heading"}>
      {value === undefined ? (
        <button class="name" onClick={() => address.go({ range: dateOf(day.start.local) })}>
          {nameOf(column)}
        </button>
      ) : (
        <strong>{nameOf(column)}</strong>
      )}
      {hoursIn(day) !== 24 && <small>{figure(hoursIn(day))} hours</small>}
    </div>
  );
}

function Clock({ day }: { day: Day }): JSX.Element {
  return (
    <div class="clock" style={{ "--hours": hoursIn(day) }} aria-hidden>
      {day.hours.map(({ start }) => (
        <span key={start.ms} style={placed(day, { from: start.ms, to: start.ms })}>
          {clockText(start.local)}
        </span>
      ))}
    </div>
  );
}

/** The draft, and what it was refused for. */
function Overlay({ scene, index, editing }: { scene: Scene; index: number; editing: Editing }): JSX.Element {
  const { draft, isKeyed, isBusy, obstacle } = editing;
  const { attribute, days } = scene;
  const column = scene.columns[index]!;
  const drafted = draft && (!attribute || draft.column === index) && partIn(column.day, draft);
  const isHere =
    obstacle &&
    (obstacle.interval
      ? belongsIn(column, obstacle.interval, attribute)
      : !attribute || obstacle.column === index);
  const hit = isHere && partIn(column.day, spanOf(obstacle, Infinity));
  const ghost = useRef<HTMLDivElement>(null);
  useEffect(
    () =>
      void (
        isKeyed &&
        draft?.column === index &&
        ghost.current?.scrollIntoView({ block: "nearest", inline: "nearest" })
      ),
    [draft],
  );
  return (
    <>
      {hit && (
        <div class="ghost hit" style={placed(column.day, hit)}>
          <strong>In the way: {obstacle.interval?.title ?? "taken"}</strong>
        </div>
      )}
      {drafted && (
        <div class="ghost" ref={ghost} style={placed(column.day, drafted)}>
          <strong>{[draft.from, draft.to].map((ms) => clockText(timeAt(days, ms).local)).join(" – ")}</strong>{" "}
          {isKeyed
            ? `Enter ${draft.interval ? "saves" : "adds"}`
            : isBusy
              ? "Saving…"
              : draft.interval?.title}
        </div>
      )}
    </>
  );
}

/** A week must fit the screen. A day's columns widen for their overlaps, and may scroll. */
function widthsOf({ days, columns }: Scene): JSX.CSSProperties {
  const shares = columns.map(({ blocks }) =>
    days.length > 1 ? 1 : Math.max(1, ...blocks.map(({ lanes }) => lanes * 0.7)),
  );
  return {
    "--columns": shares.map((share) => `minmax(0, ${share}fr)`).join(" "),
    "--shares": shares.reduce((sum, share) => sum + share),
  };
}

export function Grid({ scene }: { scene: Scene }): JSX.Element {
  const { overview, rights } = usePage();
  const { days, columns, attribute } = scene;
  const now = useNow(overview.now, 30_000);
  const grid = useRef<HTMLDivElement>(null);
  const editing = useEditing(scene, grid);
  const latest = useRef(editing);
  latest.current = editing;
  const { draft, isKeyed, obstacle } = editing;
  const isToday = ({ start, end }: Day): boolean => start.ms <= now && now < end.ms;
  // A day on which the clocks change has its own hours beside it.
  const usual = days.find((day) => hoursIn(day) === 24) ?? days[0]!;
  // A drag must not lay out hundreds of blocks again.
  const blocks = useMemo(
    () => columns.map((_, column) => <Blocks key={column} layout={scene} column={column} editing={latest} />),
    [scene],
  );
  const home = Math.max(
    0,
    columns.findIndex(({ day }, index) => (attribute ? editing.isOpen(index) : isToday(day))),
  );
  const morning = morningOf(columns[home]!.day);
  const slot = { column: home, from: morning, to: morning + HOUR_MS };

  useLayoutEffect(() => {
    const hourHeight = grid.current!.querySelector(".clock")!.clientHeight / hoursIn(usual);
    const early = columns
      .flatMap(({ day, blocks }) =>
        [morningOf(day), ...blocks.map(({ from }) => from)].map((ms) => (ms - day.start.ms) / HOUR_MS),
      )
      .sort((a, b) => a - b);
    // A few intervals in the night do not hide the day.
    grid.current!.scrollTop = (early[Math.floor(early.length / 6)]! - 1) * hourHeight;
  }, [asRange(scene.dates)]);

  return (
    <>
      <div
        class="calendar"
        ref={grid}
        role="group"
        aria-label="Hours"
        tabIndex={0}
        style={widthsOf(scene)}
        onTouchMove={holdStill}
        onTouchEnd={holdStill}
        onContextMenu={holdStill}
      >
        <div class="headings">
          {columns.map((column, index) => (
            <Heading key={index} column={column} isToday={!attribute && isToday(column.day)} />
          ))}
          <Strip bars={scene.bars} hit={obstacle?.interval?.id} />
        </div>
        <div class="days">
          {rights.canWrite && (
            <button
              class="new-by-keys"
              aria-describedby="calendar-keys"
              onFocus={({ currentTarget }) => currentTarget.matches(":focus-visible") && editing.show(slot)}
              onBlur={editing.leave}
              onKeyDown={(event) => editing.key(event, slot)}
            >
              Choose a free time with the arrows
            </button>
          )}
          <Clock day={usual} />
          {columns.map((column, index) => {
            const { day } = column;
            return (
              <div class="column" key={index} role="group" aria-label={nameOf(column)}>
                {hoursIn(day) !== hoursIn(usual) && <Clock day={day} />}
                <div
                  class={editing.isOpen(index) ? "hours writable" : "hours"}
                  style={{ "--hours": hoursIn(day) }}
                  onPointerDown={(event) => editing.press(event, index)}
                >
                  {day.workingPeriods.map(({ start, end }) => (
                    <span
                      key={start}
                      class="working"
                      style={placed(day, { from: Date.parse(start), to: Date.parse(end) })}
                    />
                  ))}
                  {day.hours.map(({ start: { ms } }) => (
                    <span key={ms} class="rule" style={placed(day, { from: ms, to: ms })} />
                  ))}
                  {blocks[index]}
                  {isToday(day) && <span class="rule now" style={placed(day, { from: now, to: now })} />}
                  <Overlay scene={scene} index={index} editing={editing} />
                </div>
              </div>
            );
          })}
        </div>
      </div>
      <p class="unseen" role="status">
        {draft &&
          isKeyed &&
          `${nameOf(columns[draft.column]!)}, ${spanText(timeAt(days, draft.from).local, timeAt(days, draft.to).local, false)}`}
      </p>
    </>
  );
}
