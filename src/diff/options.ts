import { keyCaseCheck } from "../parse/key-case";
import { oneOf } from "../parse/options";
import { badInput, quote } from "../base/errors";
import {
  ALL_UNITS,
  CALENDAR_UNITS,
  DEFAULT_RUNNING_UNITS,
  UNITS,
  type Unit,
  type UnitSet,
  listUnits,
  only,
  smallestOf,
  unitSetOf,
  usualDaysIn,
} from "./units";

const REVERSED = ["REJECT", "SIGNED", "ABSOLUTE"] as const;
export type Reversed = (typeof REVERSED)[number];

const MONTH_ENDS = ["STRICT", "CLAMP"] as const;
export type MonthEnd = (typeof MONTH_ENDS)[number];

const ROUNDING_MODES = ["TRUNC", "EXPAND", "HALF_EXPAND"] as const;
export type RoundingMode = (typeof ROUNDING_MODES)[number];

export interface Rounding {
  /** HALF_EXPAND by default. */
  mode?: RoundingMode;
  /** 1 by default. */
  increment?: number;
}

export interface DiffOptions {
  units?: readonly Unit[] | null;
  /** Whether each unit counts only what the larger ones left. */
  running?: boolean;
  monthEnd?: MonthEnd;
  round?: Rounding | null;
  reversed?: Reversed;
}

/** Checked options. One plan serves every pair of a batch. */
export interface DiffPlan {
  /** The units whose fields are not null. */
  readonly shown: UnitSet;
  /** The units of the running breakdown. */
  readonly units: UnitSet;
  readonly running: boolean;
  readonly monthEnd: MonthEnd;
  readonly rounding: Required<Rounding> | undefined;
  readonly reversed: Reversed;
}

const MAX_STEP_DAYS = 10_000 * 366;

const checkRoundingKeys = keyCaseCheck("mode", "increment");

function checkRounding(rounding: Rounding, rounded: UnitSet): Required<Rounding> {
  checkRoundingKeys(rounding);
  const { mode, increment = 1 } = rounding;
  if (!Number.isInteger(increment) || increment < 1 || increment >= 2 ** 31) {
    throw badInput(`round.increment is ${quote(increment)}. It must be a whole number, 1 or more.`);
  }
  const tooLong = listUnits(rounded & CALENDAR_UNITS).find(
    (unit) => increment * usualDaysIn(unit) > MAX_STEP_DAYS,
  );
  if (tooLong !== undefined) {
    throw badInput(
      `${increment} ${UNITS[tooLong]} is over 10,000 years. Lower round.increment, or name smaller units.`,
    );
  }
  return { mode: oneOf("round.mode", ROUNDING_MODES, mode) ?? "HALF_EXPAND", increment };
}

export function planDiff({ units, running, monthEnd, round, reversed }: DiffOptions): DiffPlan {
  if (units != null && !Array.isArray(units)) throw badInput('units must be a list, such as ["DAYS"].');
  if (running != null && typeof running !== "boolean") throw badInput("running must be true or false.");
  const named = units == null ? undefined : unitSetOf(units as Unit[]);
  const shown = named ?? (running ? DEFAULT_RUNNING_UNITS : ALL_UNITS);
  return {
    shown,
    units: named ?? DEFAULT_RUNNING_UNITS,
    running: running ?? false,
    monthEnd: oneOf("monthEnd", MONTH_ENDS, monthEnd) ?? "STRICT",
    rounding: round == null ? undefined : checkRounding(round, running ? only(smallestOf(shown)) : shown),
    reversed: oneOf("reversed", REVERSED, reversed) ?? "REJECT",
  };
}
