/** Cron's dialects differ in the order of their fields, and in the numbers of the weekdays. */
import { ambiguous, invalid } from "../../parse/reading";

const NAMES = ["SUN", "MON", "TUE", "WED", "THU", "FRI", "SAT", "SUN"];
/** A number that is a weekday, and no step or place in the month. */
const WEEKDAY_NUMBER = /(?<![#/\d])\d+/g;

function withNames(weekdays: string, sunday: 0 | 1): string {
  return weekdays.replace(WEEKDAY_NUMBER, (number) => {
    if (Number(number) < sunday || Number(number) > 7) throw invalid(`Its weekdays run from ${sunday} to 7.`);
    return NAMES[Number(number) - sunday]!;
  });
}

/** For a line that may be Quartz's. A 0 shows that it is not, and 1-7 is every day in any dialect. */
function checkNumbering(weekdays: string): void {
  const numbers = weekdays.match(WEEKDAY_NUMBER)?.map(Number);
  if (!numbers || numbers.includes(0) || weekdays === "1-7") return;
  throw ambiguous(
    "Quartz and AWS count Sunday as 1, and Unix and Spring as 0. " +
      `Name the weekdays: ${withNames(weekdays, 1)} for Quartz or AWS, ${withNames(weekdays, 0)} for Unix or Spring.`,
  );
}

/** Second, minute, hour, day of the month, month, weekday and year, with weekdays as Unix has them. */
export function inOurOrder(line: string): string[] {
  const wrapped = /^CRON ?\( ?(.*?) ?\)$/.exec(line)?.[1];
  const written = (wrapped ?? line).split(" ");
  if (wrapped !== undefined && written.length !== 6)
    throw invalid(
      "cron(…) is read as AWS has it, in six fields: cron(0 10 * * ? *). Write other lines bare.",
    );
  if (written.length < 5 || written.length > 7) throw invalid("A cron line has five, six or seven fields.");
  // A ? stands only in a day field, so its place shows which field comes first.
  const isAws = written.length === 6 && (wrapped !== undefined || written[2] === "?" || written[4] === "?");
  const hasYear = isAws || written.length === 7 || /^\d{4}/.test(written[5] ?? "");
  const withYear = hasYear ? written : [...written, "*"];
  const fields = withYear.length === 6 ? ["0", ...withYear] : withYear;
  if (fields.some((field, at) => field.includes("?") && at !== 3 && at !== 5))
    throw invalid(
      "A ? may stand only for the day of the month or the weekday. Quartz and AWS lines have six fields.",
    );

  const weekdays = fields[5]!;
  // AWS's week ends on Saturday, so a step from Monday does not reach Sunday.
  if (isAws) return fields.with(5, withNames(weekdays, 1).replace(/(?<=^|,)([A-Z]{3})\//g, "$1-SAT/"));
  if (written.length === 7 && weekdays.match(WEEKDAY_NUMBER))
    throw invalid("Quartz counts Sunday as 1, and cron as 0. With seven fields, name the weekdays: MON-FRI.");
  if (hasYear || fields[3] === "?") checkNumbering(weekdays);
  return fields;
}
