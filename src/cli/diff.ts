import { createInterface } from "node:readline";
import type { Unit } from "../diff/units";
import { type DiffArguments, meteredDiff } from "../library/diff";
import type { WorkSchedule } from "../schedules/working/schedule";
import { TimediffError } from "../base/errors";
import { type Meter, UNMETERED } from "../base/limits";
import { UsageError, readArguments } from "./command";
import { type Write, withOutput } from "./files";

export const help = `Usage: timediff diff START END [flags]
       timediff diff [flags] < PAIRS

Prints how long it is from START to END. It needs no server.
With no times it reads a pair from each line of standard input, split by a tab, " to ", a comma or a space.
A line that is refused gives an empty line, and its reason on standard error.

  -z, --zone ZONE           The zone of times that have none, and of the calendar (UTC)
  -u, --units LIST          Such as years,days or hours
      --inclusive-end       An end that names a day takes in the whole of it
      --hours HOURS         Count only working hours, such as "mon-fri 9-17"
      --holiday-region CODE Count only working hours, less a region's holidays
      --date-order ORDER    DMY or MDY
      --locale TAG          The language of the answer, and of month names
      --signed              Let the end be before the start
      --json                The running breakdown, one object a line

Examples:
  timediff diff 2024-01-01 now
  timediff diff "9 March 2024 noon" start+1d --zone America/New_York --units hours
  timediff diff 2024-12-01 2024-12-31 --inclusive-end --hours "mon-fri 9-17" --holiday-region DE-BY
  cut -f 2,3 tickets.tsv | timediff diff --json`;

const FLAGS = {
  zone: { type: "string", short: "z" },
  "time-zone": { type: "string" },
  units: { type: "string", short: "u" },
  "inclusive-end": { type: "boolean" },
  hours: { type: "string" },
  "working-hours": { type: "string" },
  "holiday-region": { type: "string" },
  "date-order": { type: "string" },
  locale: { type: "string" },
  signed: { type: "boolean" },
  json: { type: "boolean" },
} as const;

type Flags = ReturnType<typeof readArguments<typeof FLAGS>>["values"];
type Answer = (start: string, end: string) => string;

/** Prints each warning once, however many lines it is true of. */
function warningPrinter(): Meter {
  const printed = new Set<string>();
  return {
    ...UNMETERED,
    warn({ message }): void {
      if (!printed.has(message)) console.error(`timediff: Warning: ${message}`);
      printed.add(message);
    },
  };
}

function answerer(flags: Flags): Answer {
  const { locale, "holiday-region": holidayRegion } = flags;
  const hours = flags.hours ?? flags["working-hours"];
  const schedule: WorkSchedule | undefined =
    (hours ?? holidayRegion) === undefined ? undefined : { hours, holidayRegion };
  const units = flags.units?.toUpperCase().split(/\s*,\s*/) as Unit[] | undefined;
  if (schedule && units && units.length > 1)
    throw new UsageError("With working hours, --units takes one unit.");
  const options: Omit<DiffArguments, "start" | "end"> = {
    timeZone: flags.zone ?? flags["time-zone"],
    units,
    running: true,
    reversed: flags.signed ? "SIGNED" : "REJECT",
    // One "now" for every line.
    parse: {
      now: new Date(),
      inclusiveEnd: flags["inclusive-end"],
      locale,
      dateOrder: flags["date-order"]?.toUpperCase() as "DMY" | undefined,
    },
  };
  const meter = warningPrinter();
  const answer: Answer = (start, end) => {
    const result = meteredDiff({ ...options, start, end }, meter);
    const workingTime = schedule && result.workingTime(schedule);
    if (flags.json) return JSON.stringify({ ...result.toJSON(), text: result.text({ locale }), workingTime });
    return workingTime
      ? workingTime.text({ locale, largestUnit: units?.[0] ?? "HOURS" })
      : result.text({ locale });
  };
  // A wrong flag is refused once, and not on every line.
  answer("2024-01-01", "2024-01-01");
  return answer;
}

/** The first separator that the line has decides, and must give two parts. */
function pairIn(line: string): [string, string] {
  const separator = [/\t+/, / to /, /,/, / +/].find((each) => each.test(line));
  const parts = line.split(separator ?? "\n").map((part) => part.trim());
  if (parts.length === 2) return parts as [string, string];
  throw new TimediffError("BAD_USER_INPUT", "It does not hold two times. Put a tab between them.");
}

async function answerLines(answer: Answer, write: Write): Promise<void> {
  let number = 0;
  for await (const line of createInterface({ input: process.stdin, crlfDelay: Infinity })) {
    number++;
    let text = "";
    try {
      if (line.trim() !== "") text = answer(...pairIn(line.trim()));
    } catch (error) {
      if (!(error instanceof TimediffError)) throw error;
      console.error(`timediff: Line ${number}: ${error.message}`);
      process.exitCode = 1;
    }
    await write(`${text}\n`);
  }
}

export async function run(args: string[]): Promise<void> {
  const { values, positionals } = readArguments(args, FLAGS, 2);
  const [start, end] = positionals;
  const readsLines = start === "-" ? end === undefined : start === undefined && !process.stdin.isTTY;
  if (!readsLines && end === undefined) throw new UsageError("Give a start and an end.");
  const answer = answerer(values);
  await withOutput("-", (write) =>
    readsLines ? answerLines(answer, write) : write(`${answer(start!, end!)}\n`),
  );
}
