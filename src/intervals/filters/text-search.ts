/** The filters `text` and `search`. Both use the trigram index, where the database has it. */
import { type Sql, sql } from "../../database/sql";
import { overLimit } from "../../base/limits";
import { WORDS } from "../rows";
import { normalised } from "../rules";

const MAX_WORDS = 50;
/** The accents that `interval_fold` drops. One that is typed by itself, such as ´, is a space and such an accent. */
const FOLDS_TO_NOTHING = /^(?:\s|[\u0300-\u036f]|[\u1ab0-\u1aff]|[\u1dc0-\u1dff])*$/;

/** Folding comes first, since it can turn a full-width ％ into a wildcard. */
function wordsHold(text: string): Sql {
  return sql`${WORDS} LIKE '%' || regexp_replace(interval_fold(${text}::text), ${"([%_\\\\])"}, ${"\\\\\\1"}, 'g') || '%'`;
}

export function holdingEveryWord(text: string): Sql[] {
  const words = new Set(normalised(text, "text").match(/\S+/g));
  if (words.size > MAX_WORDS) throw overLimit(`text has ${words.size} words. The limit is ${MAX_WORDS}.`);
  const searched = [...words].filter((word) => !FOLDS_TO_NOTHING.test(word.normalize("NFKD")));
  // Every text holds an empty word, and the caller cannot have meant every interval.
  return searched.length === 0 && words.size > 0 ? [sql`FALSE`] : searched.map(wordsHold);
}

/** ILIKE folds case by the database's locale, which differs between servers. Spelling out each case does not. */
function anyCasePattern(text: string): string {
  const forms = [...text].map((character) => {
    const upper = character.toUpperCase();
    const cases = new Set([character, character.toLowerCase(), upper, ...(upper === "Σ" ? "σς" : "")]);
    if ([...upper].length === 1) cases.add(upper.toLowerCase());
    if (cases.size > 1) return `(?:${[...cases].join("|")})`;
    return /[!-/:-@[-`{-~]/.test(character) ? `\\${character}` : character;
  });
  return forms.join("");
}

export function holdingInName(search: string): Sql {
  // Spaces count in a search, so a mark at each end keeps them from being trimmed.
  const text = normalised(`.${search}.`, "search").slice(1, -1);
  // The index finds candidates by the longest run of ASCII, which folds alike in every encoding.
  // A long number is better still: the word beside it, as in "ticket 48213", is often in every name.
  const runs: string[] = text.match(/\d{5,}/g) ?? text.match(/[ -~]+/g) ?? [];
  const longest = runs.reduce((best, run) => (run.length > best.length ? run : best), "");
  const exact = sql`name ~ ${anyCasePattern(text)}`;
  if (longest.length < 3) return exact;
  // Both conditions pick the same rows. The CASE keeps the planner from multiplying their odds.
  return sql`${wordsHold(longest)} AND CASE WHEN ${exact} THEN TRUE END`;
}
