/** Splits a Go layout, which spells out how Mon Jan 2 15:04:05 MST 2006 would look, into its elements. */

export interface LayoutPart {
  readonly text: string;
  readonly isLiteral: boolean;
}

const ELEMENT = new RegExp(
  [
    "January|Jan(?![a-z])|Monday|Mon(?![a-z])|MST",
    "2006|002|__2|_2(?!006)|0[1-6]|15|[1-5]|PM|pm",
    "[-Z]07(?::00:00|0000|:00|00)?",
    String.raw`[.,](?:0{1,9}|9{1,9})(?!\d)`,
  ].join("|"),
  "g",
);

export function splitGoLayout(layout: string): LayoutPart[] {
  const parts: LayoutPart[] = [];
  let position = 0;
  for (const { 0: text, index } of layout.matchAll(ELEMENT)) {
    if (index > position) parts.push({ text: layout.slice(position, index), isLiteral: true });
    parts.push({ text, isLiteral: false });
    position = index + text.length;
  }
  if (position < layout.length) parts.push({ text: layout.slice(position), isLiteral: true });
  return parts;
}
