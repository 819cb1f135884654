const ONES = "one two three four five six seven eight nine".split(" ");
const TEENS = "ten eleven twelve thirteen fourteen fifteen sixteen seventeen eighteen nineteen".split(" ");
const TENS = "twenty thirty forty fifty sixty seventy eighty ninety".split(" ");

export const NUMBER_WORDS: ReadonlyMap<string, number> = new Map([
  ...["zero", ...ONES, ...TEENS].map((word, index) => [word, index] as const),
  ...TENS.map((word, index) => [word, 20 + index * 10] as const),
  ["a", 1],
  ["an", 1],
]);

const SPELT_NUMBER = new RegExp(
  String.raw`\b(?:(half) an?|(${TENS.join("|")})[ -](${ONES.join("|")})|(${[...NUMBER_WORDS.keys()].join("|")}))(?= )`,
  "gi",
);

const valueOf = (word = ""): number => NUMBER_WORDS.get(word.toLowerCase()) ?? 0;

export function withDigits(text: string): string {
  return text.replace(SPELT_NUMBER, (_all, half?: string, tens?: string, ones?: string, single?: string) =>
    half === undefined ? String(valueOf(tens) + valueOf(ones) + valueOf(single)) : "0.5",
  );
}

const FIRST_NINE = "first second third fourth fifth sixth seventh eighth ninth".split(" ");

export const ORDINAL_WORDS: ReadonlyMap<string, number> = new Map([
  ...[...FIRST_NINE, ...TEENS.map((word) => `${word.replace(/ve$/, "f")}th`), "twentieth"].map(
    (word, index) => [word, index + 1] as const,
  ),
  ["thirtieth", 30],
]);

/** The pattern of `first` to `thirty-ninth`. */
export const ORDINAL_WORD = `(?:(?:twenty|thirty)[ -](?:${FIRST_NINE.join("|")})|${[...ORDINAL_WORDS.keys()].join("|")})`;

export function ordinalValue(words: string): number {
  return words
    .toLowerCase()
    .split(/[ -]/)
    .reduce((sum, word) => sum + (ORDINAL_WORDS.get(word) ?? valueOf(word)), 0);
}
