/** So many of a unit, where the number may have a fraction or an exponent. */
import { Duration, NANOS_PER_DAY } from "../../time/duration";
import { invalid } from "../reading";

const MAX_DAYS = 4_000_000n;
/** A spreadsheet prints a float with this many digits, and JavaScript with up to 17. */
const FLOAT_DIGITS = 15;

/** A fraction of a year is months; of a month, 30 days; of a day, 24 hours. The rest goes to the nearest nanosecond. */
export function scale(unit: Duration, written: string): Duration {
  if (/^\d{1,3}$/.test(written)) return unit.times(Number(written));
  const [decimal = "", exponent = 0] = written.split(/e/i);
  const [whole = "", fraction = ""] = decimal.split(/[.,]/);
  const places = fraction.length - Number(exponent);
  const amount = BigInt(whole + fraction) * 10n ** BigInt(Math.max(0, -places));
  const divisor = 10n ** BigInt(Math.max(0, places));
  // 0.3333333333333333 years is four months, and not three months and nearly 30 days.
  const slack = String(amount).length >= FLOAT_DIGITS ? amount / 10n ** BigInt(FLOAT_DIGITS - 1) : 0n;
  const carried = (count: bigint, size: number): bigint => {
    const shortfall = divisor - (count % divisor);
    return shortfall < divisor && shortfall <= slack * BigInt(size) ? count + shortfall : count;
  };
  const allMonths = carried(amount * BigInt(unit.months), unit.months);
  const allDays = carried(
    amount * BigInt(unit.days) + (allMonths % divisor) * 30n,
    unit.days + unit.months * 30,
  );
  const allNanos = amount * unit.nanos + (allDays % divisor) * NANOS_PER_DAY;
  if (unit.nanos === 1n && allNanos % divisor !== 0n)
    throw invalid(`The fraction in ${written} is finer than a nanosecond.`);
  if ((allMonths * 30n + allDays + allNanos / NANOS_PER_DAY) / divisor > MAX_DAYS)
    throw invalid("The length is out of range: it is over 10,000 years.");
  const nanos = (allNanos + divisor / 2n) / divisor;
  return new Duration(Number(allMonths / divisor), Number(allDays / divisor), nanos);
}
