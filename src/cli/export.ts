import { extname } from "node:path";
import { TimediffError } from "../base/errors";
import { UsageError, readArguments } from "./command";
import { withOutput } from "./files";
import { clearProgress, showProgress, whileWaiting } from "./progress";
import { SERVICE_FLAGS, SERVICE_HELP, callService, keyAndValue, parametersOf } from "./service-client";

export const help = `Usage: timediff export [FILE] [flags]

Writes a running service's intervals to FILE or standard output, in a form that imports back the same.

  --format FORMAT         csv, xlsx or ics. By default FILE's ending, else csv.
  --overlaps RANGE        Only those that touch a range
  --contained-in RANGE    Only those inside a range
  --starts-in RANGE       Only those that start in a range
  --ends-in RANGE         Only those that end in a range
  --zone ZONE             The zone that ranges are read in
  --tag TAG               Only those with a tag. May repeat.
  --attribute KEY=VALUE   Only those with an attribute. May repeat.
  --title, --text, --status, --longer-than, --shorter-than
                          As in the API's filter
  --filter JSON           A whole filter of the API: '{"not":{"tags":["invoiced"]}}'
${SERVICE_HELP}

Examples:
  timediff export > intervals.csv
  timediff export march.xlsx --overlaps 2025-03 --zone Europe/Berlin --attribute client=Mill`;

const text = { type: "string" } as const;
const texts = { type: "string", multiple: true } as const;

// prettier-ignore
const FLAGS = {
  ...SERVICE_FLAGS, format: text, tag: texts, attribute: texts, overlaps: text, "contained-in": text, zone: text,
  "starts-in": text, "time-zone": text, title: text, text, status: text, "longer-than": text, "shorter-than": text,
  "ends-in": text, filter: text,
};
const FORMATS = ["csv", "xlsx", "ics"];

export async function run(args: string[]): Promise<void> {
  const {
    values,
    positionals: [file],
  } = readArguments(args, FLAGS, 1);
  const { url, key, format: stated, attribute = [], ...others } = values;
  const ending = extname(file ?? "")
    .slice(1)
    .toLowerCase();
  const format = stated?.toLowerCase() ?? (FORMATS.includes(ending) ? ending : "csv");
  if (!FORMATS.includes(format)) throw new UsageError("--format must be csv, xlsx or ics.");
  const printsToTerminal = (file ?? "-") === "-" && process.stdout.isTTY;
  if (format === "xlsx" && printsToTerminal) throw new UsageError("Name a file for the workbook.");
  const parameters = parametersOf(others);
  for (const [name, value] of attribute.map((each) => keyAndValue(each, "attribute")))
    parameters.append(`attribute.${name}`, value);

  const response = await whileWaiting(
    () => ["preparing", 0],
    callService({ url, key }, `/export.${format}?${parameters.toString()}`),
  );
  const size = Number(response.headers["content-length"]);
  let received = 0;
  await withOutput(file, async (write) => {
    for await (const piece of response as AsyncIterable<Buffer>) {
      await write(piece);
      if (size > 0 && !printsToTerminal) showProgress("received", (received += piece.length) / size);
    }
  })
    .catch((error: unknown) => {
      throw error instanceof TimediffError
        ? error
        : new TimediffError("UNAVAILABLE", "The download was cut short. Run it again.");
    })
    .finally(clearProgress);
}
