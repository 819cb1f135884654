/** A dry run, with what it says put in the person's words and zone. */
import type { ApiError } from "../api/client";
import { type ImportReport, type Parameters, type Refused, importFile } from "../api/files";
import { localTimesIn } from "../api/local-times";
import { inPlainWords } from "../api/plain-words";
import { explained } from "./causes";

export interface Trial {
  asked: Parameters;
  /** What saving sends, which may add to what was asked. */
  sent: Parameters;
  report?: ImportReport;
  refusal?: Refused;
  /** The parameters that the service asks for, or advises on. */
  wanted: string[];
}

type Answered = Pick<Trial, "sent" | "report" | "refusal">;

/** The service takes a Title or a Subject as the key. People mean it as a title, which may come again tomorrow. */
async function dryRun(file: File, sent: Parameters): Promise<Answered> {
  const answered: Answered = await importFile(file, { ...sent, dryRun: "true" }).then(
    (report) => ({ sent, report }),
    ({ message, details }: ApiError) => ({ sent, refusal: { ...details, message } as Refused }),
  );
  const [key] = (answered.report ?? answered.refusal!).columns?.name ?? [];
  const isTitle = key !== undefined && /title|subject/i.test(key) && sent["column.name"] === undefined;
  return isTitle ? dryRun(file, { ...sent, "column.name": "" }) : answered;
}

export async function plainReport(report: ImportReport, zone: string): Promise<ImportReport> {
  const { warnings, skipped, affected } = report;
  const local = await localTimesIn([warnings, skipped, affected], zone);
  return {
    ...report,
    warnings: warnings.map((warning) => ({ ...warning, message: inPlainWords(warning.message, local) })),
    skipped: skipped.map((problem) => explained(problem, local)),
    affected: affected.map((row) => ({
      ...row,
      localStart: local(row.localStart),
      localEnd: row.localEnd && local(row.localEnd),
    })),
  };
}

async function plainRefusal(refusal: Refused, zone: string): Promise<Refused> {
  const { message, problems } = refusal;
  const local = await localTimesIn([message, problems], zone);
  return {
    ...refusal,
    message: inPlainWords(message, local),
    problems: problems?.map((problem) => explained(problem, local)),
  };
}

export async function tryFile(file: File, asked: Parameters, zone: string): Promise<Trial> {
  const { sent, report, refusal } = await dryRun(file, asked);
  return {
    asked,
    sent,
    wanted: JSON.stringify(refusal ?? report!.skipped).match(/(?<=\b[Ss]et )\w+/g) ?? [],
    report: report && (await plainReport(report, zone)),
    refusal: refusal && (await plainRefusal(refusal, zone)),
  };
}
