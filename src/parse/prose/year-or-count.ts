/** Tells the year of "March 3 2024 we shipped" from the count of "March 3 1500 people came", by the word after it. */
import type { Word } from "./words";

const anyOf = (words: string): RegExp => new RegExp(`^(?:${words.trim().split(/\s+/).join("|")})$`);

/** What is counted, where no final s shows it. */
const COUNTED = anyOf("people men women children staff fans cars tons usd eur gbp km kg [kmg]b");

const MONEY = /^(?:\p{Sc}|usd|eur|gbp|chf|aud|cad|dkk|nok|sek|euros?|dollars?|pounds?)(?!\p{L})/iu;

/** These cannot follow a count, or seldom do. Nor do most words of three letters or fewer, in any language. */
const GOES_ON = anyOf(`
  they there their them these those this that then when where which while what with without will would were been
  have having shall should could must might does your some many most both everyone everything nobody nothing
  after before until till through from into over under during since because although though unless onwards?
  also only still already however instead inclusive near between around about against across towards? alone
  marks marked falls fell comes came brings brought begins began starts started ends ended remains seems looks works became`);

function couldBeCount(number: number, { key, written }: Word): boolean {
  if (number > 2000 && number < 2050) return false;
  const isRound = number % 50 === 0;
  if (COUNTED.test(key) || (isRound && /^(?:were|are|have|had|came|new|old|of|or)$/.test(key))) return true;
  if (GOES_ON.test(key) || (key.length <= 3 && !/^(?:of|new)$/.test(key))) return false;
  const isPlural = /^\p{L}{3,}[^siu]s$/u.test(key);
  const isModern = number >= 1900 && number < 2100;
  // A name opens the next clause: "On 14 October 1066 William won".
  if (/^\p{Lu}\p{Ll}/u.test(written)) return isModern ? isRound && isPlural : isRound || isPlural;
  return isPlural || isRound || !isModern;
}

/** Whether the number that opens or closes a mention may count something, and be no part of the time. */
export function hasCountForYear(words: Word[], first: number, last: number): boolean {
  const [opening, closing, next] = [words[first]!, words[last]!, words[last + 1]];
  // "3 March 2025 10.30 EUR", and "in March 20 people left"
  const isRunningOn = next !== undefined && closing.then === "space";
  if (isRunningOn && /^\d+\.\d\d$/.test(closing.key) && MONEY.test(next.written)) return true;
  if (
    isRunningOn &&
    words[first - 1]?.key === "in" &&
    /^\d\d?$/.test(closing.key) &&
    opening.role === "month"
  )
    return true;
  // "Room 1204 March 3"
  if (/^(?!19|20)\d{4}$/.test(opening.key) && words[first + 1]?.role === "month" && last > first) return true;
  if (!/^\d{4}$/.test(closing.key) || closing.then !== "space" || !next || !/^\p{L}/u.test(next.key))
    return false;
  // "The May 2000 report"
  if (words[first - 1]?.key === "the" && /^(?:19|20)/.test(closing.key) && opening.role === "month")
    return false;
  return couldBeCount(Number(closing.key), next);
}
