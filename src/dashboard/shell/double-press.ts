/** Makes a double click, or a double Enter, one action, whatever has come under the pointer or the focus in between. */

/** From a release to the next press. Nobody sees a new thing and chooses it in less. */
const DOUBLE_MS = 450;
const REACH = { mouse: 12, touch: 24 };

/** A second press on a field, a checkbox or text is meant, and so is one on a button marked `data-repeats`. */
function isRepeatable(first: EventTarget | null, second: EventTarget | null): boolean {
  const control = (second as Element).closest("button, a");
  return control ? control.matches("[data-repeats]") && control.contains(first as Node) : first === second;
}

function swallow(event: Event): void {
  event.preventDefault();
  event.stopImmediatePropagation();
}

function guardPointer(): void {
  let down: PointerEvent | undefined;
  let last: { down: PointerEvent; releasedAt: number } | undefined;
  let isSecond = false;
  const isNear = (event: PointerEvent): boolean =>
    last !== undefined &&
    Math.hypot(event.clientX - last.down.clientX, event.clientY - last.down.clientY) <
      REACH[event.pointerType === "touch" ? "touch" : "mouse"];
  const onDown = (event: PointerEvent): void => {
    isSecond =
      isNear(event) &&
      event.timeStamp - last!.releasedAt < DOUBLE_MS &&
      !isRepeatable(last!.down.target, event.target);
    down = isSecond ? last!.down : event;
    if (isSecond) event.stopImmediatePropagation();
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
  addEventListener("mousedown", (event) => isSecond && swallow(event), true);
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
  guardEnter();
}
