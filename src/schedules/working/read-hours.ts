/** Weekly hours as people write them: `mon-thu 9-12, 13-17; fri 9am-2pm; sat 22:00-06:00`. */
import { tidy } from "../../parse/text";
import { SECONDS_PER_DAY, modulo } from "../../time/calendar";
import { badInput, quote } from "../../base/errors";
import { overLimit } from "../../base/limits";
import type { Hours } from "./clock-hours";
import { type Rule, rulesIn, unclear } from "./hours-rules";

/** Hours from the weekday's midnight. They may run into the next day. */
export interface Shift extends Hours {
  readonly weekday: number;
  /** Where it was written. The shifts of one range of hours share this object. */
  readonly part: { readonly rule: Rule; readonly hours: Hours };
}

const MAX_LENGTH = 1000;
const MAX_SHIFTS = 2000;
const OFFICE_HOURS: Hours = { from: 9 * 3600, to: 17 * 3600 };
const EVERY_DAY = [0, 1, 2, 3, 4, 5, 6];

function cutAtMidnights({ weekday, from, to, part }: Shift): Shift[] {
  return Array.from({ length: Math.ceil(to / SECONDS_PER_DAY) }, (_, day) => ({
    part,
    weekday: (weekday + day) % 7,
    from: Math.max(0, from - day * SECONDS_PER_DAY),
    to: Math.min(SECONDS_PER_DAY, to - day * SECONDS_PER_DAY),
  })).filter((shift) => shift.from < shift.to);
}

function shiftsOf(rule: Rule): Shift[] {
  const { days, hours, isOverDays } = rule;
  const parts = (hours.length > 0 ? hours : [OFFICE_HOURS]).map((each) => ({ rule, hours: each }));
  const shifts = [...new Set(days.length > 0 ? days.flat() : EVERY_DAY)].flatMap((weekday) =>
    parts.map((part) => ({ weekday, ...part.hours, part })),
  );
  return isOverDays ? shifts.flatMap(cutAtMidnights) : shifts;
}

/** What is left of a shift. The hole may begin on the day before it, or on the day after. */
export function around(shift: Shift, hole: Shift): Shift[] {
  const daysLater = modulo(hole.weekday - shift.weekday + 3, 7) - 3;
  const [from, to] = [hole.from + daysLater * SECONDS_PER_DAY, hole.to + daysLater * SECONDS_PER_DAY];
  return [
    { ...shift, to: Math.min(shift.to, from) },
    { ...shift, from: Math.max(shift.from, to) },
  ].filter((part) => part.from < part.to);
}

/** Days alone lose the shifts that begin on them, night shifts too. */
function takeBack(shifts: Shift[], rule: Rule): Shift[] {
  const days = rule.days.flat();
  if (rule.hours.length === 0)
    return shifts.filter(({ weekday }) => days.length > 0 && !days.includes(weekday));
  const isSpared = ({ weekday }: Shift): boolean =>
    rule.shiftsOn?.length ? !rule.shiftsOn.includes(weekday) : false;
  return shiftsOf(rule).reduce(
    (left, hole) => left.flatMap((shift) => (isSpared(shift) ? [shift] : around(shift, hole))),
    shifts,
  );
}

/** In "sat 9-12, 14-17 off" the first hours take nothing back, so they are likely meant to be worked. */
function opensWithWork(shifts: Shift[], rule: Rule): boolean {
  const total = (all: Shift[]): number => all.reduce((sum, { from, to }) => sum + to - from, 0);
  return (
    rule.hours.length > 1 &&
    total(takeBack(shifts, { ...rule, hours: rule.hours.slice(0, 1) })) === total(shifts)
  );
}

export function readHours(hours: string): Shift[] {
  if (typeof hours !== "string") throw badInput("hours must be a string.", "hours");
  if (hours.length > MAX_LENGTH) throw overLimit("hours may have 1,000 characters at most.");
  let shifts: Shift[] = [];
  for (const rule of hours.split(/[;\n]/).flatMap((line) => rulesIn(tidy(line)))) {
    if (rule.days.length === 0 && !rule.isOff)
      throw badInput(
        `${quote(hours)} has hours with no days. Put days before them, such as mon-fri or daily.`,
        "hours",
      );
    if (rule.isOff && opensWithWork(shifts, rule)) throw unclear(hours);
    shifts = rule.isOff ? takeBack(shifts, rule) : [...shifts, ...shiftsOf(rule)];
    // Breaks multiply the shifts that they fall in.
    if (shifts.length > MAX_SHIFTS) throw overLimit("hours has too many parts. Leave out those that repeat.");
  }
  return shifts;
}
