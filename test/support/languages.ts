const LETTERS = [..."abcdefghijklmnopqrstuvwxyz"];
const twoLetters = LETTERS.flatMap((first) => LETTERS.map((second) => first + second));
/** Every one that this Node knows. */
export const LANGUAGES = [
  ...new Set(
    Intl.DateTimeFormat.supportedLocalesOf(
      twoLetters.flatMap((start) => [start, ...LETTERS.map((end) => start + end)]),
    ),
  ),
].filter((tag) => Intl.NumberFormat.supportedLocalesOf(tag).length > 0);
