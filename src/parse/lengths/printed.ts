/** Lengths as programs print them, rewritten as amounts with units. */
import { ambiguous, invalid } from "../reading";

const DAYS = String.raw`(?<days>\d+)[.:](?=\d\d?:\d\d:\d\d)`;
const CLOCK = String.raw`(?<hours>\d+):(?<minutes>\d\d)(?::(?<seconds>\d\d(?:[.,]\d+)?))?`;
/** `37:30`, Postgres's `4 days 05:06:07`, Python's `2 days, 1:02:03.5` and .NET's `2.01:02:03`. */
const ENDS_IN_CLOCK = new RegExp(String.raw`^(?<before>.*?(?:^|[ +-]))(?:${DAYS})?${CLOCK}$`);

function withoutClock(text: string): string | undefined {
  const { before = "", days, hours, minutes, seconds = "0" } = ENDS_IN_CLOCK.exec(text)?.groups ?? {};
  if (hours === undefined) return undefined;
  // A clock stands alone or after days and longer. After hours it would give them twice.
  if (!/^(?:[+-] ?)?$|(?:\d ?d|day|week|\d ?w|mon|month|year)s?,? (?:[+-] ?)?$/i.test(before))
    return undefined;
  if (Number(minutes) > 59 || parseInt(seconds, 10) > 59)
    throw invalid("Its minutes and seconds run from 00 to 59.");
  if (days !== undefined && Number(hours) > 23) throw invalid("After days, its hours run from 00 to 23.");
  if (/^-\d+ days?, $/i.test(before) && /[1-9]/.test(hours + minutes + seconds)) {
    throw ambiguous(
      "Python takes off the days and adds the time, while here a sign holds until the next. Put + or - before the time.",
    );
  }
  return `${before.replace(/, (?=[+-])/, " ")}${days ?? 0}d${hours}h${minutes}m${seconds.replace(",", ".")}s`;
}

/** Postgres's verbose style, `@ 1 year -3 days 4 hours ago`, where each part has its own sign. */
function withoutAtSign(text: string): string | undefined {
  const { parts, ago } = /^@ (?<parts>.+?)(?<ago> ago)?$/.exec(text)?.groups ?? {};
  if (parts === "0") return "0s";
  return parts?.replace(
    /(-?)([\d.]+)/g,
    (_all, minus: string, amount: string) => ((minus === "") === !ago ? "+" : "-") + amount,
  );
}

/** Postgres and Java give each part of an ISO duration its own sign: `P-1Y2DT-3H`. */
function withoutInnerSigns(text: string): string | undefined {
  if (!/^P(?:-?\d+[YMWD])*(?:T(?:-?[\d.]+[HMS])+)?$/.test(text) || !text.includes("-")) return undefined;
  const [date = "", time = ""] = text.slice(1).split("T");
  return (date + time.toLowerCase()).replace(/(?<=^|[a-z])(?=\d)/gi, "+");
}

export function printedInWords(text: string): string | undefined {
  return withoutClock(text) ?? withoutAtSign(text) ?? withoutInnerSigns(text);
}
