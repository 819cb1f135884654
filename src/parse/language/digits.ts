const OTHER_DIGIT = /[^\P{Nd}0-9]/gu;

export function hasOtherDigits(text: string): boolean {
  return text.search(OTHER_DIGIT) >= 0;
}

/** Unicode keeps each script's ten digits together and in order, so a digit's place in its run is its value. */
export function withPlainDigits(text: string): string {
  return text
    .replace(OTHER_DIGIT, (digit) => {
      const code = digit.codePointAt(0)!;
      let place = 0;
      while (/\p{Nd}/u.test(String.fromCodePoint(code - place - 1))) place++;
      return String(place % 10);
    })
    .replace(/(?<=\d)٫(?=\d)/g, ".");
}
