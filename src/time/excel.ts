/** Excel's 1900 date system: days of wall-clock time, to the millisecond. */
import { epochDayOf } from "./calendar";
import type { WallTime } from "./wall-time";

export const MILLIS_PER_DAY = 86_400_000;

const DAY_ZERO = epochDayOf(1899, 12, 30);
/** Excel counts a 29 February 1900 that never was, so earlier serials are one lower. */
export const PHANTOM_LEAP_DAY = 60;

export function epochDayOfSerial(serial: number): number {
  return DAY_ZERO + serial + (serial < PHANTOM_LEAP_DAY ? 1 : 0);
}

export function excelSerialOf(wall: WallTime): number | null {
  const days = wall.epochDay - DAY_ZERO;
  const serial = days <= PHANTOM_LEAP_DAY ? days - 1 : days;
  if (serial < 1) return null;
  return serial + (wall.secondOfDay * 1000 + Math.floor(wall.nanos / 1_000_000)) / MILLIS_PER_DAY;
}
