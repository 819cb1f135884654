import type { JSX } from "preact";
import type { Warning } from "../api/client";

/** Each is shown once, though several replies may carry it. */
export function Warnings({ warnings }: { warnings: Warning[] }): JSX.Element {
  return (
    <>
      {[...new Set(warnings.map(({ message }) => message))].map((message) => (
        <div key={message} class="banner asking warning" role="status">
          {message}
        </div>
      ))}
    </>
  );
}
