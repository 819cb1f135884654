// Prints the letters that the SQL function interval_fold replaces, and what it replaces them with, from this Node's
// Unicode data. A released migration cannot change, so a newer table needs a new one, which must also rebuild
// intervals_words_idx.

/** Unicode does not take these accents apart from their letters. */
const STROKED = { ø: "o", đ: "d", ħ: "h", ı: "i", ł: "l", ŧ: "t" };
const LINE_LENGTH = 100;

const isOneLetter = (text) => [...text].length === 1;

/** Going by the upper case joins the forms of one letter, such as σ and ς. */
function folded(letter) {
  const upper = letter.toUpperCase();
  const lower = (isOneLetter(upper) ? upper : letter).toLowerCase();
  return STROKED[lower] ?? lower;
}

const letters = [];
for (let code = 0x80; code <= 0x10ffff; code++) {
  const letter = String.fromCodePoint(code);
  // The function has already dropped accents, and taken apart all that can be.
  const isLeft = letter.normalize("NFKD") === letter && !/[\u0300-\u036f]/.test(letter);
  if (isLeft && folded(letter) !== letter && isOneLetter(folded(letter))) letters.push(letter);
}

const hex = (code, width) => code.toString(16).padStart(width, "0");

function literal(prefix, pieces) {
  const lines = [""];
  for (const piece of pieces) {
    if (lines.at(-1).length > LINE_LENGTH) lines.push("");
    lines[lines.length - 1] += piece;
  }
  return `${prefix}'${lines.join("'\n'")}'`;
}

function unicodeLiteral(texts) {
  const escaped = (code) => (code > 0xffff ? `\\+${hex(code, 6)}` : `\\${hex(code, 4)}`);
  return literal(
    "U&",
    texts.map((text) => escaped(text.codePointAt(0))),
  );
}

/** Near neighbours share a range, which keeps the pattern short. A letter that is not in the table stays as it is. */
function pattern() {
  const ranges = [];
  for (const code of letters.map((letter) => letter.codePointAt(0))) {
    if (code - ranges.at(-1)?.last <= 2) ranges.at(-1).last = code;
    else ranges.push({ first: code, last: code });
  }
  const escaped = (code) => (code > 0xffff ? `\\U${hex(code, 8)}` : `\\u${hex(code, 4)}`);
  const pieces = ranges.map(({ first, last }) => escaped(first) + (last > first ? `-${escaped(last)}` : ""));
  return literal("", ["[", ...pieces, "]"]);
}

console.log(`-- Unicode ${process.versions.unicode}. The pattern, and then the two lists for translate().`);
console.log([pattern(), unicodeLiteral(letters), unicodeLiteral(letters.map(folded))].join("\n\n"));
