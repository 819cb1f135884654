/** Warns of hours that add nothing. Whoever writes `mon-fri 9-17; fri 9-13` most likely wants a short Friday. */
import { SECONDS_PER_DAY } from "../../time/calendar";
import { formatTimeOfDay } from "../../time/iso-format";
import type { Warning } from "../../base/errors";
import { WEEKDAY_NAMES } from "../../time/names";
import type { Hours } from "./clock-hours";
import type { Rule } from "./hours-rules";
import { type Shift, around } from "./read-hours";

const dayName = (day: number): string => WEEKDAY_NAMES[day % 7]!.slice(0, 3).toLowerCase();
const clock = (seconds: number): string => formatTimeOfDay(seconds % SECONDS_PER_DAY, 0).replace(/:00$/, "");

function isCovered(shifts: readonly Shift[], others: readonly Shift[]): boolean {
  return shifts.every(
    (shift) =>
      others.reduce((left, other) => left.flatMap((each) => around(each, other)), [shift]).length === 0,
  );
}

function warningOf(rule: Rule, idle: Hours, isBreak: boolean): Warning {
  const days = rule.days.map((run) => [...new Set([run[0]!, run.at(-1)!])].map(dayName).join("-")).join(", ");
  const lastDay = rule.isOverDays
    ? `${dayName(rule.days[0]![0]! + Math.floor(idle.to / SECONDS_PER_DAY))} `
    : "";
  const written = (hours: readonly Hours[]): string =>
    `${days} ${hours.map(({ from, to }) => `${clock(from)}-${lastDay}${clock(to)}`).join(", ")}`;
  const daysOff = `${days}${lastDay && `-${lastDay.trim()}`} off`;
  const advice = isBreak
    ? ""
    : `To work no other hours then, end with "; ${daysOff}; ${written(rule.hours.length > 0 ? rule.hours : [idle])}". `;
  return {
    code: "REDUNDANT_HOURS",
    message:
      `In hours, "${written([idle])}" adds nothing, as the other parts already cover it. ` +
      `${advice}To take those hours off, end with "; ${written([idle])} off".`,
  };
}

export function idleHoursIn(shifts: readonly Shift[]): Warning[] {
  return [...new Set(shifts.map(({ part }) => part))].flatMap((part) => {
    const own = shifts.filter((shift) => shift.part === part);
    const others = shifts.filter((shift) => shift.part !== part);
    if (!isCovered(own, others)) return [];
    // As in "mon-fri 9-17, 12-13".
    const isBreak = isCovered(
      own,
      others.filter((shift) => shift.part.rule === part.rule),
    );
    return [warningOf(part.rule, part.hours, isBreak)];
  });
}
