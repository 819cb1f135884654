/** Respells one cell of a date or a time of day, so that a reader takes it as the file means it. */
import { orderShownBy } from "../../parse/readers/typed";
import { TimediffError, quote } from "../../base/errors";
import { isBareClock, withColon } from "./cell-shapes";
import type { Spelling } from "./spelling";

export const FIRST = { DMY: "day", MDY: "month", YMD: "year" };
const DECIMAL_COMMA = /^\d+,\d+$/;

export function dotsAsSlashes(cell: string): string {
  return cell.replace(/(?<![\d.:])(\d\d?)\. ?(\d\d?)\. ?(?=\d{4}\b)/, "$1/$2/");
}

export function dateText(
  written: string,
  { dateOrder, hasMonthFirstDots, hasBothOrders, numbers }: Spelling,
  field: string,
): string {
  // A dash after the weekday, or before the time of day, only sets them off.
  const plain = written.includes(" - ")
    ? written.replace(/(?<=^\p{L}+) - | - (?=\d\d?:\d\d)/gu, " ")
    : written;
  if (/^\d{4}-/.test(plain)) return plain;
  // `250307` has a year of two digits, so it takes a dateOrder as `25/03/07` does.
  const cell = numbers ? plain : plain.replace(/^(\d\d)(\d\d)(\d\d)$/, "$1/$2/$3");
  if (DECIMAL_COMMA.test(cell)) return cell.replace(",", ".");
  // A day and a month, with no year.
  if (/^\d\d?[.-]\d\d?$/.test(cell)) return cell.includes(".") ? `${cell}.` : cell.replace("-", "/");
  if (dateOrder === "YMD")
    return cell.replace(
      /^(\d\d)[-/.](\d\d?)[-/.](\d\d?)(?!\d)/,
      (_all, year: string, month, day) => `${year < "69" ? 20 : 19}${year}/${month}/${day}`,
    );
  const text = hasMonthFirstDots ? dotsAsSlashes(cell) : cell;
  const shown = hasBothOrders ? orderShownBy(text) : undefined;
  if (shown === undefined || shown === "either" || shown === dateOrder) return text;
  const message = `${quote(cell)} has the ${FIRST[shown]} first, but dateOrder is ${dateOrder}. A file must keep to one order.`;
  throw new TimediffError("AMBIGUOUS_TIME", message, field);
}

const two = (value: number): string => String(Math.floor(value)).padStart(2, "0");

function bareClockText(cell: string, format: Spelling["clockFormat"], field: string): string {
  if (/^\d{3,4}$/.test(cell)) return `${cell.slice(0, -2)}:${cell.slice(-2)}`;
  const [hour, fraction = ""] = cell.split(/[.,]/);
  if (!/[1-9]/.test(fraction)) return `${hour}:00`;
  if (format === "H.MM") return `${hour}:${fraction.padEnd(2, "0")}`;
  if (format === undefined) {
    const message = `${quote(cell)} could be hours and minutes, or a number of hours. Set clockFormat to H.MM or DECIMAL.`;
    throw new TimediffError("AMBIGUOUS_TIME", message, field);
  }
  const seconds = Math.round(Number(`${hour}.${fraction}`) * (format === "DECIMAL" ? 3600 : 86_400));
  return `${two(seconds / 3600)}:${two((seconds / 60) % 60)}:${two(seconds % 60)}`;
}

/** Night shifts are counted on past midnight, so `29:00` is five o'clock a day later. */
export function clockOf(
  cell: string,
  { clockFormat, clockHours }: Spelling,
  field: string,
): { text: string; days: number } {
  const text = isBareClock(cell)
    ? bareClockText(cell, clockFormat, field)
    : withColon(cell).replace(/^(\d\d?)\.(?=\d\d ?[ap])/i, "$1:");
  // On a clock of twelve hours, nobody means the small hours.
  if (clockHours === "12" && /^0?[1-5]:[\d:]+$/.test(text)) return { text: `${text} pm`, days: 0 };
  const late = /^(2[4-9]|3\d|4[0-7])(:\d\d(?::\d\d)?)$/.exec(text);
  return late ? { text: `${two(Number(late[1]) - 24)}${late[2]}`, days: 1 } : { text, days: 0 };
}
