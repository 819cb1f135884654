/** A layout that the caller states: a date-fns `pattern` or a `goLayout`. */
import { badInput, quote } from "../../base/errors";
import { checkLayoutText } from "../../time/pattern";
import { type Element, type Found, SHORT_YEAR } from "./elements";
import { elementsOfGoLayout } from "./from-go";
import { elementsOfPattern } from "./from-pattern";
import { readingOf } from "./to-reading";
import type { ParseOptions } from "../options";
import type { Reading } from "../reading";

export class Layout {
  private constructor(
    /** Such as `the pattern "yyyy"`. */
    readonly label: string,
    private readonly elements: Element[],
  ) {
    if (!elements.some((element) => "note" in element)) throw badInput(`No part of a time is in ${label}.`);
  }

  static stated({ pattern, goLayout }: ParseOptions): Layout | undefined {
    if (pattern != null && goLayout != null) throw badInput("Give one of pattern and goLayout, not both.");
    const [option, text] = pattern != null ? ["pattern", pattern] : ["goLayout", goLayout];
    if (text == null) return undefined;
    if (typeof text !== "string") throw badInput(`${option} must be a string.`);
    checkLayoutText(text, option);
    return new Layout(
      `the ${option} ${quote(text)}`,
      (pattern != null ? elementsOfPattern : elementsOfGoLayout)(text),
    );
  }

  get size(): number {
    return this.elements.length;
  }

  get hasShortYear(): boolean {
    return this.elements.includes(SHORT_YEAR);
  }

  /** The text of each element, when the layout fits at this position. */
  piecesAt(text: string, position: number): string[] | undefined {
    const pieces: string[] = [];
    for (const { pattern } of this.elements) {
      pattern.lastIndex = position;
      const piece = pattern.exec(text)?.[0];
      if (piece === undefined) return undefined;
      pieces.push(piece);
      position += piece.length;
    }
    return pieces;
  }

  read(text: string): Reading | undefined {
    const pieces = this.piecesAt(text, 0);
    if (pieces?.join("") !== text) return undefined;
    const found: Found = {};
    this.elements.forEach((element, index) => element.note?.(pieces[index]!, found));
    return readingOf(found);
  }
}
