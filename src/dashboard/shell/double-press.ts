/** Makes a double click, or a double Enter, one action, whatever has come under the pointer or the focus in between. */

/** From a release to the next press. Nobody sees a new thing and chooses it in less. */
const DOUBLE_MS = 450;
const REACH = { mouse: 12, touch: 24 };

/** How long it takes to see that another row is under the pointer, and to hold back a press that was on its way. */
const NOTICING_MS = 700;

/** A second press on a field, a checkbox or text is meant, and so is one on a button marked `data-repeats`. */
function isRepeatable(first: EventTarget | null, second: EventTarget | null): boolean {
  const control = (second as Element).closest("button, a");
  return control ? control.matches("[data-repeats]") && control.contains(first as Node) : first === second;
}

function swallow(event: Event): void {
  event.preventDefault();
  event.stopImmediatePropagation();
}

function areNear(event: MouseEvent, earlier: MouseEvent | undefined): boolean {
  const reach = REACH[(event as PointerEvent).pointerType === "touch" ? "touch" : "mouse"];
  return !!earlier && Math.hypot(event.clientX - earlier.clientX, event.clientY - earlier.clientY) < reach;
}

function guardPointer(): void {
  let down: PointerEvent | undefined;
  let last: { down: PointerEvent; releasedAt: number } | undefined;
  let isSecond = false;
  const isNear = (event: MouseEvent): boolean => areNear(event, last?.down);
  const onDown = (event: PointerEvent): void => {
    isSecond =
      isNear(event) &&
      event.timeStamp - last!.releasedAt < DOUBLE_MS &&
      !isRepeatable(last!.down.target, event.target);
    down = isSecond ? last!.down : event;
    if (isSecond) event.stopImmediatePropagation();
  };
  // The system's own double click may be slower, and only this event has its count.
  const onMouseDown = (event: MouseEvent): void => {
    isSecond ||= event.detail > 1 && isNear(event) && !isRepeatable(last!.down.target, event.target);
    if (isSecond) swallow(event);
  };
  const onClick = (event: MouseEvent): void => {
    // The keys click too, with no count.
    if (event.detail === 0 || !down || (event.target as Element).closest("[aria-disabled=true]")) return;
    last = { down, releasedAt: event.timeStamp };
    if (isSecond) swallow(event);
  };
  addEventListener("pointerdown", onDown, true);
  // A pointer that has been elsewhere was aimed anew.
  addEventListener("pointermove", (event) => isNear(event) || (last = undefined), true);
  addEventListener("mousedown", onMouseDown, true);
  addEventListener("click", onClick, true);
}

/** Another's change can put a different row under a resting pointer. A press just then was meant for the row that left. */
function guardMovedRows(): void {
  let resting: PointerEvent | undefined;
  let row: Element | null | undefined;
  let movedAt = -Infinity;
  const aim = (): unknown =>
    (row = resting && document.elementFromPoint(resting.x, resting.y)?.closest(".row, .edit, .ticking"));
  const onMove = (event: PointerEvent): void => {
    if (areNear(event, resting)) return;
    [resting, movedAt] = [event, -Infinity];
    aim();
  };
  const onClick = (event: MouseEvent): void => {
    const isTooSoon = event.detail > 0 && areNear(event, resting) && event.timeStamp - movedAt < NOTICING_MS;
    if (isTooSoon && row?.contains((event.target as Element).closest("button"))) swallow(event);
  };
  new MutationObserver(() => row !== aim() && (movedAt = performance.now())).observe(document.body, {
    childList: true,
    subtree: true,
  });
  addEventListener("pointermove", onMove, true);
  addEventListener("scroll", aim, true);
  addEventListener("click", onClick, true);
}

function guardEnter(): void {
  let lastAt = -Infinity;
  const onKeyDown = (event: KeyboardEvent): void => {
    const isEnter = event.key === "Enter" && !(event.target as Element).matches("textarea, [data-repeats]");
    if (isEnter && (event.repeat || event.timeStamp - lastAt < DOUBLE_MS)) swallow(event);
    lastAt = isEnter ? event.timeStamp : -Infinity;
  };
  addEventListener("keydown", onKeyDown, true);
  for (const other of ["input", "pointerdown"]) addEventListener(other, () => (lastAt = -Infinity), true);
}

export function guardDoublePresses(): void {
  guardPointer();
  guardMovedRows();
  guardEnter();
}
