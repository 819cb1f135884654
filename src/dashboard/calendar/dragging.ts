/** Follows one drag. A finger must first rest a moment, since a swipe scrolls. */

const HOLD_MS = 300;
/** A hand that means to click moves this many pixels. */
const TREMOR = { mouse: 4, touch: 10 };
const SCROLL_ZONE = 28;
const SCROLL_STEP = 10;

interface Listener {
  moved(x: number, y: number): void;
  ended(outcome: "dropped" | "clicked" | "cancelled"): void;
}

/** Browsers ask only listeners that were there before a touch began, so this is always on the grid. */
export function holdStill(event: Event): void {
  if ((event.currentTarget as HTMLElement).dataset.dragging !== undefined && event.cancelable)
    event.preventDefault();
}

/** `inView` gives the part of the scroller that nothing covers. Near its edges, it scrolls. */
export function followDrag(
  down: PointerEvent,
  scroller: HTMLElement,
  inView: () => Record<"top" | "left" | "bottom" | "right", number>,
  listener: Listener,
): void {
  const isTouch = down.pointerType === "touch";
  const listening = new AbortController();
  let [at, isHeld, hasMoved] = [down, false, false];

  const takeHold = (): void => {
    isHeld = true;
    scroller.dataset.dragging = "";
    listener.moved(down.clientX, down.clientY);
  };
  const end = (outcome: Parameters<Listener["ended"]>[0]): void => {
    listening.abort();
    clearTimeout(holding);
    clearInterval(scrolling);
    // The click that follows a release must still find the mark.
    setTimeout(() => delete scroller.dataset.dragging);
    listener.ended(outcome);
  };
  const holding = isTouch ? setTimeout(takeHold, HOLD_MS) : undefined;
  const scrolling = setInterval(() => {
    if (!hasMoved) return;
    const { top, left, bottom, right } = inView();
    const step = (place: number, low: number, high: number): number =>
      place < low + SCROLL_ZONE / 2 ? -SCROLL_STEP : place > high - SCROLL_ZONE ? SCROLL_STEP : 0;
    const [x, y] = [step(at.clientX, left, right), step(at.clientY, top, Math.min(bottom, innerHeight))];
    if (x === 0 && y === 0) return;
    scroller.scrollBy(x, y);
    listener.moved(at.clientX, at.clientY);
  }, 30);

  const on = <Name extends keyof WindowEventMap>(
    name: Name,
    handle: (event: WindowEventMap[Name]) => void,
  ): void => addEventListener(name, handle, { signal: listening.signal });
  on("pointermove", (event) => {
    if (event.pointerId !== down.pointerId) return;
    at = event;
    hasMoved ||=
      Math.hypot(at.clientX - down.clientX, at.clientY - down.clientY) > TREMOR[isTouch ? "touch" : "mouse"];
    if (!hasMoved) return;
    if (isTouch && !isHeld) return end("cancelled");
    if (!isHeld) takeHold();
    listener.moved(at.clientX, at.clientY);
  });
  on("pointerup", ({ pointerId }) => pointerId === down.pointerId && end(hasMoved ? "dropped" : "clicked"));
  on("pointercancel", () => end("cancelled"));
  on("keydown", ({ key }) => key === "Escape" && end("cancelled"));
}
