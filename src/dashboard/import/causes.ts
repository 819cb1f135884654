/** Why a row is not saved, in the person's words and zone. */
import type { Problem } from "../api/files";
import { type Local, inPlainWords } from "../api/plain-words";
import { pairsText, spanText } from "../words";

function causeOf({ row, code, cause, advice, obstacle }: Problem, local: Local): string {
  if (!obstacle) return inPlainWords(cause, local);
  const { title, start, end, attributes } = obstacle;
  const unnamed = obstacle.row === row ? "another interval of this row" : `row ${obstacle.row}`;
  const what =
    title !== undefined ? `“${title}”` : obstacle.row ? unnamed : "an interval that you cannot see";
  const when = spanText(local(start), end === null ? undefined : local(end));
  const has = pairsText(attributes);
  const reason =
    code === "OVERLAP"
      ? `It would overlap ${what}, ${when}, which also has ${has}.`
      : `It matches ${what}, ${when}, which is locked${has ? ` by ${has}` : " for you"}.`;
  return advice ? `${reason} ${inPlainWords(advice, local)}` : reason;
}

export const explained = (problem: Problem, local: Local): Problem => ({
  ...problem,
  cause: causeOf(problem, local),
});
