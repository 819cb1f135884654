import { buffer, json } from "node:stream/consumers";
import type { ImportReport } from "../files/import/import";
import { UsageError, readArguments } from "./command";
import { openInput } from "./files";
import { importByAsking } from "./import-dialogue";
import { countsOf, notesOf, recipeOf, say, summaryOf } from "./import-reply";
import { whileWaiting } from "./progress";
import {
  SERVICE_FLAGS,
  SERVICE_HELP,
  type Target,
  callService,
  keyAndValue,
  parametersOf,
} from "./service-client";

export const help = `Usage: timediff import FILE [flags]

Sends a CSV file, a workbook, a calendar or JSON to a running service. FILE may be - for standard input.
It is all or nothing. At a terminal it asks what the file leaves open, and shows a summary before it saves.
Elsewhere a refusal or a warning names the flags that answer it.

  --yes                   Ask nothing, even at a terminal
  --ask                   Ask, even where this is no terminal
  --dry-run               Check and count, and save nothing
  --recipe QUERY          Read the file as an earlier import did, which printed this. Other flags win over it.
  --expect STAMP          Save only if what is replaced or deleted is as it was in the dry run that printed this
  --zone ZONE             The zone of rows that have none
  --date-order ORDER      DMY, MDY or YMD
  --year YEAR             For dates that have none
  --month YYYY-MM         For days that are only numbers
  --day YYYY-MM-DD        For a file that has only times of day
  --column FIELD=HEADER   FIELD is name, title, start, end, duration, break, tags, description or timeZone.
                          HEADER may be a column's number. May repeat.
  --header ROW            The header's row, or 0 for none
  --pairs WHICH           first or all, of the starts and ends in a row
  --clock-format FORMAT   h.mm, decimal or day_fraction, for times of day such as 9.50
  --clock-hours HOURS     12 where afternoons are written as 1:00 with no pm, night where shifts start in the evening, or 24
  --shared-half           8:00-8:30 pm starts in the evening; --no-shared-half says in the morning
  --duration-format FORM  h:mm or m:ss, for lengths such as 32:11; h.mm for 7.30
  --duration-unit UNIT    hours, minutes, seconds, milliseconds or days, for bare numbers
  --break-format FORM     minutes or hours, for breaks that are bare numbers; times for a start and an end
  --inclusive-end         An end date takes in its whole day; --no-inclusive-end says that it does not
  --encoding NAME         Such as windows-1252
  --locale TAG            The language of month names
  --numbers MEANING       What a bare number is as a time, such as excel or unix_seconds
  --existing WHAT         replace, merge, skip or refuse, for a name that is stored
  --empty-cells WHAT      clear or keep, for what a stored interval has and its row lacks
  --look-alikes WHAT      keep or replace (delete) the stored intervals that new rows look like changes to
  --invalid-rows WHAT     refuse or skip
  --attributes LIST       all, none, or headers
  --save-as KEYS          Save a column such as Room as the attribute room
  --respell               Give a room the spelling that an overlap rule knows; --no-respell keeps the file's
  --tag TAG               Added to every row. May repeat.
  --mirror                Delete the intervals with that tag which the file no longer has
  --alike WHAT            keep or once, for rows with one title, start and end
  --sheet NAME            A workbook's sheet, or a JSON file's list
  --file PATH             Which file of a zip archive
  --during RANGE          Which repeats of a calendar to save, and the span of a mirror
  --json                  Print the service's whole reply
${SERVICE_HELP}

Examples:
  timediff import hours.csv --zone Europe/Berlin --dry-run
  timediff import leases.xlsx --column start=From --column end=Until --inclusive-end
  timediff import tracker.csv --tag tracker --mirror --yes`;

const text = { type: "string" } as const;
const texts = { type: "string", multiple: true } as const;
const flag = { type: "boolean" } as const;

// prettier-ignore
const FLAGS = {
  ...SERVICE_FLAGS, json: flag, "dry-run": flag, "inclusive-end": flag, "no-inclusive-end": flag, column: texts, tag: texts,
  zone: text, "time-zone": text, "date-order": text, "duration-unit": text, encoding: text, locale: text, numbers: text,
  existing: text, "invalid-rows": text, attributes: text, sheet: text, during: text, year: text, month: text, day: text, header: text,
  pairs: text, "clock-format": text, "clock-hours": text, "duration-format": text, alike: text, file: text,
  mirror: flag, "no-mirror": flag, yes: flag, ask: flag, recipe: text, expect: text, "empty-cells": text, "look-alikes": text,
  "break-format": text, "shared-half": flag, "no-shared-half": flag, "save-as": text, respell: flag, "no-respell": flag,
};

const PIECE_BYTES = 64 * 1024;

async function send(target: Target, bytes: Buffer, parameters: URLSearchParams): Promise<ImportReport> {
  let sent = 0;
  function* pieces(): Iterable<Buffer> {
    for (; sent < bytes.length; sent += PIECE_BYTES) yield bytes.subarray(sent, sent + PIECE_BYTES);
  }
  const response = await whileWaiting(
    () => (sent < bytes.length ? ["sent", sent / bytes.length] : ["sent; importing", 1]),
    callService(target, `/import?${parameters.toString()}`, { size: bytes.length, pieces: pieces() }),
  );
  return (await json(response)) as ImportReport;
}

export async function run(args: string[]): Promise<void> {
  const { values, positionals } = readArguments(args, FLAGS, 1);
  const [path] = positionals;
  if (path === undefined) throw new UsageError("Name the file to import.");
  const { url, key, json: wantsJson, column = [], yes, ask, recipe, ...others } = values;
  if (ask && (path === "-" || others["dry-run"]))
    throw new UsageError("--ask needs a named file, and no --dry-run.");
  const parameters = parametersOf(others);
  for (const [field, header] of column.map((each) => keyAndValue(each, "column")))
    parameters.append(`column.${field}`, header);
  const recalled = new URLSearchParams(recipe?.trim());
  if (recipe !== undefined && recalled.get("guess") !== "false")
    throw new UsageError("--recipe takes what an import printed, which begins with guess=false.");
  for (const [name, value] of [...recalled].filter(([name]) => !parameters.has(name)))
    parameters.append(name, value);

  const bytes = await buffer(await openInput(path));
  const isAtTerminal = path !== "-" && process.stdin.isTTY && process.stdout.isTTY;
  const asks = ask ?? (isAtTerminal && !yes && !wantsJson && !others["dry-run"]);
  const sendWith = (query: URLSearchParams): Promise<ImportReport> => send({ url, key }, bytes, query);
  const report = await (asks ? importByAsking(parameters, sendWith) : sendWith(parameters));
  if (wantsJson) return console.log(JSON.stringify(report));
  if (!asks) say(...notesOf(report, true), ...summaryOf(report));
  say(...recipeOf(report));
  const ending = report.dryRun
    ? " Nothing was saved: this was a dry run."
    : report.edit
      ? ` It is edit ${report.edit}, which can be undone.`
      : "";
  console.log(countsOf(report) + ending);
}
