import { badInput, quote } from "../base/errors";

export type KeyCheck = (options: object) => void;

/** A JavaScript caller's `timezone` for `timeZone` would silently give UTC. Other unknown keys are ignored. */
export function keyCaseCheck(...keys: string[]): KeyCheck {
  return (options) => {
    for (const key in options) {
      if (keys.includes(key)) continue;
      const meant = keys.find((each) => each.toLowerCase() === key.toLowerCase());
      if (meant) throw badInput(`${quote(key)} is not an option. Did you mean ${meant}?`, meant);
    }
  };
}
