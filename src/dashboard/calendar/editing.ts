/** What the pointer and the keys do in the grid, and the saving of it. */
import type { RefObject } from "preact";
import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import { Clash, type Obstacle, explained } from "../api/clash";
import { ApiError } from "../api/client";
import { updateInterval } from "../api/intervals";
import { usePage } from "../shell/page";
import { spanText } from "../words";
import { timeAt } from "./days";
import { type Draft, type Grip, type Point, dragged, hourAt, nudged, patchOf } from "./draft";
import { followDrag } from "./dragging";
import { type Layout, attributesIn } from "./layout";

export interface Editing {
  draft: Draft | undefined;
  /** The draft came from the keys, and waits for Enter. */
  isKeyed: boolean;
  /** A change is on its way, and no other is taken until it shows. */
  isBusy: boolean;
  /** Whether the viewer may put an interval there. */
  isOpen: (column: number) => boolean;
  /** What the last change was refused for hitting. */
  obstacle: State["obstacle"];
  /** With no `held`, the press is on free time. */
  press: (event: PointerEvent, column: number, held?: Draft) => void;
  key: (event: KeyboardEvent, held: Draft) => void;
  show: (draft: Draft) => void;
  leave: () => void;
}

interface State {
  draft?: Draft;
  /** Where the keys began. An open interval's end moves on meanwhile. */
  held?: Draft;
  stage?: "dragged" | "keyed" | "saving" | "saved";
  obstacle?: Obstacle & { column: number };
}

function pointAt({ columns }: Layout, grid: HTMLElement, x: number, y: number, onlyIn?: number): Point {
  const boxes = [...grid.querySelectorAll(".hours")].map((element) => element.getBoundingClientRect());
  const column =
    onlyIn ??
    Math.max(
      0,
      boxes.findLastIndex(({ left }) => left <= x),
    );
  const [{ top, height }, { start, end }] = [boxes[column]!, columns[column]!.day];
  return { column, ms: start.ms + Math.min(1, Math.max(0, (y - top) / height)) * (end.ms - start.ms) };
}

/** A block has a handle at each edge that is its interval's own. A finger reaches further than a mouse. */
function gripOf({ currentTarget, pointerType, clientY }: PointerEvent): Grip {
  const block = currentTarget as HTMLElement;
  const { top, bottom, height } = block.getBoundingClientRect();
  const reach = Math.min(pointerType === "touch" ? 18 : 7, height * 0.3);
  const edge = clientY < top + reach ? "start" : clientY >= bottom - reach ? "end" : "whole";
  return block.querySelector(`[data-grip="${edge}"]`) ? edge : "whole";
}

export function useEditing(layout: Layout, grid: RefObject<HTMLElement>): Editing {
  const { address, overview, rights, changed, failed, open } = usePage();
  const [state, setState] = useState<State>({});
  // A change from elsewhere can take a column away.
  const { draft, stage }: State = state.draft && !layout.columns[state.draft.column] ? {} : state;
  const isBusy = stage === "saving" || stage === "saved";
  const ownValue = rights.own.find(({ key }) => key === layout.attribute)?.value;
  const isOpen = (column: number): boolean =>
    rights.canWrite && (ownValue === undefined || layout.columns[column]!.value === ownValue);
  const refocus = useRef<string>();
  // A saved draft stays drawn until the grid has the change. A block that went to another column is a new element.
  useLayoutEffect(() => {
    if (stage !== "saved") return;
    const { id, version } = draft!.interval!;
    if (
      layout.columns.some(({ blocks }) =>
        blocks.some(({ interval }) => interval.id === id && interval.version === version),
      )
    )
      return;
    setState({});
    if (refocus.current) grid.current!.querySelector<HTMLElement>(`[data-id="${refocus.current}"]`)?.focus();
  }, [layout, stage]);
  useEffect(() => setState({}), [address]);

  const add = ({ column, from, to }: Draft): void => {
    const [start, end] = [timeAt(layout.days, from), timeAt(layout.days, to)];
    const { tags, attributes } = address.labels;
    open({
      start,
      end,
      tags,
      attributes: attributesIn(layout.columns[column]!, attributes, layout.attribute),
    });
  };

  const refuse = async (error: ApiError, column: number): Promise<void> => {
    const refusal = await explained(error, address.zone);
    setState({ obstacle: refusal instanceof Clash ? { ...refusal.obstacle, column } : undefined });
    failed(refusal);
  };

  const finish = (held: Draft, next: Draft): void => {
    const patch = next.interval && patchOf(layout, held, next);
    if (!next.interval) add(next);
    if (!patch || Object.keys(patch).length === 0) return setState({});
    const { title, start, end } = next.interval!;
    if (!end && !patch.end && start.ms <= overview.now.ms && next.from > overview.now.ms)
      return void refuse(
        new ApiError(`“${title}” is running, so it cannot start later than now.`),
        next.column,
      );
    const [from, to] = [next.from, next.to].map((ms) => timeAt(layout.days, ms).local);
    const { value } = layout.columns[next.column]!;
    const where = !patch.attributes
      ? ""
      : value == null
        ? `, with no ${layout.attribute}`
        : `, with ${layout.attribute} ${value}`;
    setState({ draft: next, stage: "saving" });
    updateInterval(next.interval!, patch).then(
      (edit) => {
        setState({ draft: next, stage: "saved" });
        changed(`“${title}” is now ${spanText(from!, end || patch.end ? to : undefined)}${where}.`, edit);
      },
      (error: ApiError) => refuse(error, next.column),
    );
  };

  const press: Editing["press"] = (event, column, block) => {
    if (event.button !== 0 || !event.isPrimary || isBusy || !isOpen(column)) return;
    const element = grid.current!;
    const origin = pointAt(layout, element, event.clientX, event.clientY, column);
    const [held, grip] = block ? [block, gripOf(event)] : [hourAt(layout, origin), "free" as const];
    // An edge may go on into the next day, but not into the next room.
    const onlyIn =
      grip === "free" || ownValue !== undefined || (grip !== "whole" && layout.attribute)
        ? column
        : undefined;
    const inView = (): DOMRect => {
      const [{ right, bottom }, corner] = [element, element.querySelector(".corner")!].map((each) =>
        each.getBoundingClientRect(),
      ) as [DOMRect, DOMRect];
      return new DOMRect(corner.right, corner.bottom, right - corner.right, bottom - corner.bottom);
    };
    let next = held;
    refocus.current = undefined;
    followDrag(event, element, inView, {
      moved(x, y) {
        const isStill = x === event.clientX && y === event.clientY;
        next = isStill ? held : dragged(layout, held, grip, origin, pointAt(layout, element, x, y, onlyIn));
        setState({ draft: next, stage: "dragged" });
      },
      // A block's own click opens it. A dialog opened before the click that ends a tap would take that click.
      ended: (outcome) =>
        outcome === "cancelled" ? setState({}) : void setTimeout(() => finish(held, next), block ? 0 : 50),
    });
  };

  const key: Editing["key"] = (event, focused) => {
    const [held, current] = stage === "keyed" ? [state.held ?? focused, draft!] : [focused, focused];
    const next = nudged(layout, current, event);
    const isDone = event.key === "Enter" || event.key === " ";
    if (event.key === "Escape") return leave();
    if (!next && !(isDone && (stage === "keyed" || isBusy || !held.interval))) return;
    event.preventDefault();
    if (isBusy || (next && !isOpen(next.column))) return;
    refocus.current = held.interval?.id;
    if (next) setState({ draft: next, held, stage: "keyed" });
    else finish(held, current);
  };

  const leave = (): void => setState((old) => (old.stage === "keyed" ? {} : old));
  const show = (shown: Draft): void => void (isBusy || setState({ draft: shown, stage: "keyed" }));
  return {
    draft,
    isKeyed: stage === "keyed",
    isBusy,
    isOpen,
    obstacle: state.obstacle,
    press,
    key,
    show,
    leave,
  };
}
