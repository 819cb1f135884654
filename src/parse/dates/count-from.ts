import type { Duration } from "../../time/duration";
import { SUPPORTED_RANGE } from "../../time/instant";
import { periodAt } from "../../time/period";
import type { Zone } from "../../time/zones/zone";
import { type Reading, type Setting, type Span, instantSpan, invalid } from "../reading";

export type Step = (span: Span, zone: Zone, setting: Setting) => Span;

/** A reading that is worked out from another. A mere offset has no calendar, so the zone in force gives one. */
export function derive(base: Reading, steps: readonly Step[]): Reading {
  const { ownZone, refersTo, followsStart, lacks, bareClock = base } = base;
  return {
    ownZone,
    refersTo,
    followsStart,
    ...(lacks === "date" && { lacks, bareClock }),
    resolve(setting) {
      const zone = ownZone && !ownZone.isFixed ? ownZone : setting.zone;
      return steps.reduce((span, step) => {
        if (!span.start.isSupported)
          throw invalid(`It goes out of range. Times run from ${SUPPORTED_RANGE}.`);
        return step(span, zone, setting);
      }, base.resolve(setting));
    },
  };
}

/** A period that is moved onto another of its kind stays one: `today - 1d` is all of yesterday. */
export function shiftBy(length: Duration): Step {
  return ({ start, period, namesClock }, zone, { conventions }) => {
    const moved = length.addTo(start, zone);
    if (!period || !moved.isSupported) return instantSpan(moved, namesClock);
    const whole = periodAt(period, moved, zone, conventions.weekStart);
    return whole.start.equals(moved) ? { ...whole, period, isSum: true } : instantSpan(moved);
  };
}
