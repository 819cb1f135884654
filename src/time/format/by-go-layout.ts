import { weekdayOf } from "../calendar";
import { badInput, quote } from "../../base/errors";
import { splitGoLayout } from "../go-layout";
import { formatTimeOfDay, pad } from "../iso-format";
import type { Meter } from "../../base/limits";
import { MONTH_NAMES, WEEKDAY_NAMES } from "../names";
import type { ZonedTime } from "../zoned-time";
import { dateFnsLocale } from "./locales";
import { zoneLabel } from "./zone-label";
import { COSTS } from "../../base/costs";

const monthName = (time: ZonedTime): string => MONTH_NAMES[time.month - 1]!;
const weekdayName = (time: ZonedTime): string => WEEKDAY_NAMES[weekdayOf(time.wall.epochDay)]!;
const hourOnDial = (time: ZonedTime): number => time.hour % 12 || 12;

const ELEMENTS: Record<string, (time: ZonedTime) => string | number> = {
  January: monthName,
  Jan: (time) => monthName(time).slice(0, 3),
  Monday: weekdayName,
  Mon: (time) => weekdayName(time).slice(0, 3),
  "2006": (time) => pad(time.year, 4),
  "06": (time) => pad(time.year % 100),
  "01": (time) => pad(time.month),
  "1": (time) => time.month,
  "02": (time) => pad(time.day),
  _2: (time) => String(time.day).padStart(2),
  "2": (time) => time.day,
  "002": (time) => pad(time.dayOfYear, 3),
  __2: (time) => String(time.dayOfYear).padStart(3),
  "15": (time) => pad(time.hour),
  "03": (time) => pad(hourOnDial(time)),
  "3": hourOnDial,
  "04": (time) => pad(time.minute),
  "4": (time) => time.minute,
  "05": (time) => pad(time.second),
  "5": (time) => time.second,
  PM: (time) => (time.hour < 12 ? "AM" : "PM"),
  pm: (time) => (time.hour < 12 ? "am" : "pm"),
};

function offset(element: string, offsetSeconds: number): string {
  if (element.startsWith("Z") && offsetSeconds === 0) return "Z";
  const extended = (offsetSeconds < 0 ? "-" : "+") + formatTimeOfDay(Math.abs(offsetSeconds), 0);
  return (element.includes(":") ? extended : extended.replaceAll(":", "")).slice(0, element.length);
}

function fraction(element: string, nanos: number): string {
  const digits = pad(nanos, 9).slice(0, element.length - 1);
  const shown = element[1] === "9" ? digits.replace(/0+$/, "") : digits;
  return shown === "" ? "" : element[0] + shown;
}

/** Intl keeps each region's abbreviations in that region's English. Like Go, fall back on the offset. */
function abbreviation(time: ZonedTime, meter: Meter): string {
  for (const tag of ["en-US", "en-GB", "en-AU", "en-IN", "en-CA", "en-ZA"]) {
    const label = zoneLabel(time, false, dateFnsLocale(tag), meter);
    if (/^[A-Z]+$/.test(label)) return label;
  }
  return offset("-0700", time.offsetSeconds);
}

export function formatByGoLayout(time: ZonedTime, layout: string, meter: Meter): string {
  const parts = splitGoLayout(layout);
  if (parts.every((part) => part.isLiteral)) {
    throw badInput(
      `The goLayout ${quote(layout)} shows no part of a time. Write it as Go does: 2006-01-02 15:04:05.`,
    );
  }
  meter.spend(COSTS.goFormat(parts.length));
  const written = parts.map(({ text, isLiteral }) => {
    if (isLiteral) return text;
    if (text === "MST") return abbreviation(time, meter);
    if (/^[.,]/.test(text)) return fraction(text, time.nanosecond);
    return ELEMENTS[text]?.(time) ?? offset(text, time.offsetSeconds);
  });
  return written.join("");
}
