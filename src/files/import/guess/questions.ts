/** Turns a doubt into a question, by trying each of its answers on the sample. */
import { TimediffError } from "../../../base/errors";
import { filterInTurns, giveWay, someInTurns } from "../../give-way";
import { queryOf } from "../../parameters";
import type { Row } from "../../table";
import { type ImportOptions, answered } from "../options";
import type { Drafted } from "../read/read";
import type { Settings } from "../recipe";
import { type Answer, type Choice, type Doubt, ImportError, type Question, oneOf } from "../refusal";
import { type PreviewRow, previewOf } from "../summary";
import { examplesAmong, lookOf } from "./examples";
import type { Guess, Guesser } from "./guess";
import type { Candidates } from "./likely";
import { ranked } from "./reading";

const MAX_ANSWERS_TRIED = 30;
/** An answer may lead to another question, and that to one more. */
const MAX_FURTHER_QUESTIONS = 2;

const MOST_REHEARSED = 2000;
/** Of one row, such as a pair of shifts or the repeats of an event. */
const MOST_SHOWN = 3;

/** The sample's rows as they would be saved under an answer. Undefined if it reads none. */
type Outcome = Drafted[] | undefined;

/** The answers to these differ only in the times that they give. */
const isSetting = (parameter: string): boolean =>
  /^(?:locale|numbers|date|year|month|day|clockF|duration|break)/.test(parameter);

function inWords({ localStart, localEnd }: PreviewRow): string {
  const [start, end] = [localStart, localEnd].map((local) => local?.replace(/[+-][\d:]+\[.*$/, ""));
  return `${start} to ${end ?? "no end"}`;
}

/** The setting that would let the most of the failed rows be read, and the values that would. `field` is the first problem's. */
export async function doubtAbout(
  failed: readonly Row[],
  guess: Guess,
  field?: string,
): Promise<Doubt | undefined> {
  if (field === "dateOrder") return oneOf(field, ["DMY", "MDY"]);
  const { recipe, trials, reading, possibleOrders = [] } = guess;
  const likely = await trials.completed(reading, { ...recipe.settings, extraCells: undefined }, failed);
  // As a count of days or seconds, `250307` would be in 2585 or in January 1970.
  const isShortDate = reading.start[0]?.mostly((cell) => /^\d{6}$/.test(cell));
  const offered: Record<keyof Candidates, readonly unknown[]> = {
    ...(await trials.candidates(reading, failed)),
    numbers: isShortDate ? [] : ["EXCEL", "UNIX_SECONDS", "UNIX_MILLISECONDS"],
    dateOrder: possibleOrders.length > 0 ? possibleOrders : ["DMY", "MDY", "YMD"],
  };
  const open = Object.entries(offered).filter(
    ([name]) => recipe.settings[name as keyof Settings] === undefined,
  );
  for (const [name, values] of ranked(open, ([each]) =>
    Number(/^duration/.test(each) === (field === "duration")),
  )) {
    const reads = (value: unknown): number =>
      trials.read(reading, { ...likely, [name]: value }, failed).spans.length;
    const without = reads(undefined);
    const better = await filterInTurns(values, (value) => without < failed.length && reads(value) > without);
    if (better.length > 0) return oneOf(name, better.map(String));
  }
  return undefined;
}

export class Asker {
  constructor(
    private readonly guesser: Guesser,
    private readonly options: ImportOptions,
    /** With what the whole file has shown, once that is known. */
    private readonly current?: Guess,
    /** Rows that the answers may differ on, though they lie past the sample. */
    private readonly notable: readonly Row[] = [],
  ) {}

  /** The first of the doubts that has an answer which reads the sample. */
  async question(doubts: readonly Doubt[], firstRead?: PreviewRow): Promise<Question | undefined> {
    for (const { parameter, answers } of doubts) {
      const tried: [Answer, Outcome][] = [];
      for (const answer of answers.slice(0, MAX_ANSWERS_TRIED))
        tried.push([answer, await this.outcome(this.options, parameter, answer)]);
      const choices = await this.choicesOf(parameter, tried, firstRead);
      if (choices.length > 0) return { parameter, choices };
    }
    return undefined;
  }

  private async choicesOf(
    parameter: string,
    tried: [Answer, Outcome][],
    firstRead: PreviewRow | undefined,
  ): Promise<Choice[]> {
    const most = Math.max(0, ...tried.map(([, outcome]) => outcome?.length ?? 0));
    const skips = ({ value, parameters = { [parameter]: value } }: Answer): boolean =>
      parameters.invalidRows === "SKIP";
    const signatures = new Set<string>();
    const working = tried.filter(([answer, outcome]) => {
      // A file that no encoding lets be read must still get to the refusal that says why.
      if (!outcome) return skips(answer) ? !!firstRead : parameter === "encoding" && most === 0;
      if (skips(answer) || !isSetting(parameter)) return true;
      const signature = lookOf(outcome);
      return (
        outcome.length * 2 >= most &&
        (parameter === "locale" || signatures.size < signatures.add(signature).size)
      );
    });
    const outcomes = working.map(([, outcome]) => outcome);
    // A lone answer is told from leaving things as they are.
    if (working.length === 1 && this.current) outcomes.push(await this.rehearse(this.current));
    const examples = examplesAmong(outcomes);
    return working.map(([{ value, parameters, note }], index): Choice => {
      const previews = examples[index]!.slice(0, MOST_SHOWN).map(({ draft, row }) => previewOf(draft, row));
      const [shown = firstRead, ...others] = previews;
      if (!shown) return { value, note, example: note };
      const { row, title, localStart, localEnd } = shown;
      const isPlain = !parameters || queryOf(parameters) === queryOf({ [parameter]: value });
      const isLater = row !== (outcomes[index]?.[0]!.row ?? row);
      const aside = parameter === "encoding" ? note : isLater && `row ${row}`;
      const example = `${[shown, ...others].map(inWords).join(", then ")}: ${title}${aside ? ` (${aside})` : ""}`;
      const query = isPlain ? undefined : queryOf(parameters);
      const further = others.map(({ localStart, localEnd }) => ({ localStart, localEnd }));
      return { value, query, note, example, row: { row, title, localStart, localEnd }, further };
    });
  }

  private async outcome(
    options: ImportOptions,
    parameter: string,
    answer: Answer,
    depth = 0,
  ): Promise<Outcome> {
    await giveWay();
    const next = answered(options, answer.parameters ?? { [parameter]: answer.value });
    try {
      return await this.rehearse(await this.guesser.guess(next));
    } catch (error) {
      if (!(error instanceof TimediffError)) throw error;
      const [doubt] = error instanceof ImportError && depth < MAX_FURTHER_QUESTIONS ? error.doubts : [];
      for (const further of doubt?.parameter === parameter ? [] : (doubt?.answers.slice(0, 4) ?? [])) {
        const outcome = await this.outcome(next, doubt!.parameter, further, depth + 1);
        if (outcome) return outcome;
      }
      return undefined;
    }
  }

  private async rehearse({ recipe, sample, options, trials, reading }: Guess): Promise<Outcome> {
    const isOtherFile = options.dateOrder || options.sheet !== this.options.sheet;
    const { dateOrder, dottedOrder } = isOtherFile ? recipe.settings : (this.current?.recipe.settings ?? {});
    const settings = await trials.completed(reading, { ...recipe.settings, dateOrder, dottedOrder });
    const [reader, outcome] = [trials.readerOf({ ...recipe, settings }), [] as Drafted[]];
    const last = sample === this.current?.sample ? sample.rows.at(-1)?.number : undefined;
    const later = this.notable.filter(({ number }) => number > (last ?? Infinity));
    await someInTurns([...sample.rows, ...later], (row) => {
      const read = reader.read(row);
      return read.kind === "read" && outcome.push(...read.drafts) >= MOST_REHEARSED;
    });
    return outcome.length > 0 ? outcome : undefined;
  }
}
