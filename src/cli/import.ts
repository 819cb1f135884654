import { buffer, json } from "node:stream/consumers";
import type { ImportProblem } from "../files/import/refusal";
import { UsageError, readArguments } from "./command";
import { openInput } from "./files";
import { whileWaiting } from "./progress";
import {
  SERVICE_FLAGS,
  SERVICE_HELP,
  callService,
  describeProblem,
  keyAndValue,
  parametersOf,
  printable,
} from "./service-client";

export const help = `Usage: timediff import FILE [flags]

Sends a CSV file, a workbook or a calendar to a running service. FILE may be - for standard input.
It is all or nothing. Where the file leaves a question open, the refusal names the flag that answers it.

  --dry-run               Check and count, and save nothing
  --zone ZONE             The zone of rows that have none
  --date-order ORDER      DMY or MDY
  --column FIELD=HEADER   FIELD is name, title, start, end, duration, tags, description or timeZone. May repeat.
  --duration-unit UNIT    hours, minutes, seconds or milliseconds, for bare numbers
  --inclusive-end         An end date takes in its whole day; --no-inclusive-end says that it does not
  --encoding NAME         Such as windows-1252
  --locale TAG            The language of month names
  --numbers MEANING       What a bare number is as a time, such as excel or unix_seconds
  --existing WHAT         replace, merge, skip or refuse, for a name that is stored
  --invalid-rows WHAT     refuse or skip
  --attributes LIST       all, none, or headers
  --tag TAG               Added to every row. May repeat.
  --sheet NAME            A workbook's sheet
  --during RANGE          Which repeats of a calendar to save
  --json                  Print the service's whole reply
${SERVICE_HELP}

Examples:
  timediff import hours.csv --zone Europe/Berlin --dry-run
  timediff import leases.xlsx --column start=From --column end=Until --inclusive-end`;

const text = { type: "string" } as const;
const texts = { type: "string", multiple: true } as const;
const flag = { type: "boolean" } as const;

// prettier-ignore
const FLAGS = {
  ...SERVICE_FLAGS, json: flag, "dry-run": flag, "inclusive-end": flag, "no-inclusive-end": flag, column: texts, tag: texts,
  zone: text, "time-zone": text, "date-order": text, "duration-unit": text, encoding: text, locale: text, numbers: text,
  existing: text, "invalid-rows": text, attributes: text, sheet: text, during: text,
};

interface Reply extends Record<"rows" | "created" | "updated" | "unchanged", number> {
  dryRun: boolean;
  edit: string | null;
  warnings: { message: string }[];
  skipped: ImportProblem[];
  ignoredColumns: string[];
}

const PIECE_BYTES = 64 * 1024;

function summarise({
  rows,
  created,
  updated,
  unchanged,
  dryRun,
  edit,
  warnings,
  skipped,
  ignoredColumns,
}: Reply): void {
  const notes = [...warnings.map(({ message }) => `Warning: ${message}`), ...skipped.map(describeProblem)];
  if (ignoredColumns.length > 0) notes.push(`Ignored columns: ${ignoredColumns.join(", ")}`);
  for (const note of notes) console.error(printable(note));
  const ending = dryRun
    ? " Nothing was saved: this was a dry run."
    : edit
      ? ` It is edit ${edit}, which can be undone.`
      : "";
  console.log(`${rows} rows: ${created} created, ${updated} updated, ${unchanged} unchanged.${ending}`);
}

export async function run(args: string[]): Promise<void> {
  const { values, positionals } = readArguments(args, FLAGS, 1);
  if (positionals.length === 0) throw new UsageError("Name the file to import.");
  const { url, key, json: wantsJson, column = [], "no-inclusive-end": isExclusive, ...others } = values;
  const parameters = parametersOf(others);
  for (const [field, header] of column.map((each) => keyAndValue(each, "column")))
    parameters.append(`column.${field}`, header);
  if (isExclusive) parameters.append("inclusiveEnd", "false");

  const bytes = await buffer(await openInput(positionals[0]));
  let sent = 0;
  function* pieces(): Iterable<Buffer> {
    for (; sent < bytes.length; sent += PIECE_BYTES) yield bytes.subarray(sent, sent + PIECE_BYTES);
  }
  const response = await whileWaiting(
    () => (sent < bytes.length ? ["sent", sent / bytes.length] : ["sent; importing", 1]),
    callService({ url, key }, `/import?${parameters.toString()}`, { size: bytes.length, pieces: pieces() }),
  );
  const reply = (await json(response)) as Reply;
  if (wantsJson) console.log(JSON.stringify(reply));
  else summarise(reply);
}
