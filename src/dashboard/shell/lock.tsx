import type { JSX } from "preact";
import type { Interval } from "../api/intervals";
import { usePage } from "./page";

/** A padlock, on an interval that its attributes keep the viewer from changing. */
export function Lock({ interval }: { interval: Interval }): JSX.Element | null {
  const reason = usePage().rights.lockOn(interval);
  return reason === undefined ? null : (
    <svg class="lock" viewBox="0 0 16 16" role="img" aria-label={reason}>
      <path d="M5 7V5a3 3 0 0 1 6 0v2" fill="none" stroke="currentColor" stroke-width="1.6" />
      <rect x="3" y="7" width="10" height="7.5" rx="1.5" fill="currentColor" />
    </svg>
  );
}
