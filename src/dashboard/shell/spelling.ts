/** `Attic` and `attic` are two rooms to the service, and seldom to a person. */

const folded = (text: string): string => text.trim().normalize().toLowerCase();

/** The known text that differs only in case, or in spaces around it. None if the typed one is known itself. */
export function otherCase(typed: string, known: string[]): string | undefined {
  return known.includes(typed) ? undefined : known.find((each) => folded(each) === folded(typed));
}

/** One letter added, left out or changed, or two that changed places. */
function isOneSlip(a: string, b: string): boolean {
  let at = 0;
  while (at < a.length && a[at] === b[at]) at++;
  const agreeAfter = (inA: number, inB: number): boolean => a.slice(at + inA) === b.slice(at + inB);
  const isSwap = a[at] === b[at + 1] && a[at + 1] === b[at] && agreeAfter(2, 2);
  return agreeAfter(1, 0) || agreeAfter(0, 1) || agreeAfter(1, 1) || isSwap;
}

/** The same, or else one that is a slip of the finger away. Not for values, where `A1` and `A2` are both meant. */
export function likelyMeant(typed: string, known: string[]): string | undefined {
  if (known.includes(typed)) return undefined;
  return otherCase(typed, known) ?? known.find((each) => isOneSlip(folded(each), folded(typed)));
}
