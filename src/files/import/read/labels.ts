/** The texts of a row: its name, title, description, tags and attributes. */
import type { Attribute } from "../../../intervals/interval";
import { UNTITLED } from "../../../intervals/made-names";
import * as Rules from "../../../intervals/rules";
import { quote } from "../../../base/errors";
import { tagsFromCell, valueFromCell } from "../../cells";
import { ATTRIBUTE_PREFIX, isOurAttribute } from "../../export-columns";
import { type Row, isFilled } from "../../table";
import { isPlaceholder } from "../cell-shapes";
import { type Place, type Recipe, type Settings, isByName } from "../recipe";
import type { CellAt } from "./edges";

const TITLE_LENGTH = 200;
const LONGEST_TITLE = 600;

const isOver = (text: string, most: number): boolean => text.length > most && [...text].length > most;
const cut = (text: string, length: number): string =>
  `${[...text.slice(0, length * 2)].slice(0, length).join("")}…`;

function titleFrom(text: string): string {
  const [firstLine = ""] = text.split(/[\r\n]/, 1);
  return firstLine.length <= LONGEST_TITLE ? firstLine.trim() : cut(firstLine, TITLE_LENGTH);
}

/** `Room` and `booking.room` look like `room`. */
export const looksLike = (header: string, key: string): boolean =>
  `.${header}`.toLowerCase().endsWith(`.${key.toLowerCase()}`);

export function attributeKeyOf({ header }: Place, { saveAs }: Pick<Settings, "saveAs"> = {}): string {
  const own = isOurAttribute(header)
    ? header.slice(ATTRIBUTE_PREFIX.length).trim()
    : header.trim().normalize("NFC");
  return saveAs?.split(",").find((key) => key && looksLike(own, key)) ?? own;
}

export class LabelReader {
  /** The texts that were too long or too many to keep. */
  readonly leftOut = new Set<string>();
  private readonly attributes = new Map<string, Place[]>();
  private readonly isByName: boolean;
  /** A title that no header names is only shown, and its column keeps its other uses. */
  private readonly isTitleShownOnly: boolean;

  constructor(private readonly recipe: Recipe) {
    this.isByName = isByName(recipe);
    this.isTitleShownOnly = recipe.settings.naming === "UNTITLED";
    for (const column of recipe.attributes) {
      const key = attributeKeyOf(column, recipe.settings);
      if (!this.attributes.get(key)?.push(column)) this.attributes.set(key, [column]);
    }
  }

  /** A field that the file has no column for is left out. */
  read(row: Row, textAt: CellAt): Rules.Labels {
    const { columns } = this.recipe;
    const name = textAt(columns.name[0]).trim() || undefined;
    const { title, whole, column: titleColumn } = this.titleIn(textAt);
    const isTitle = (column: Place): boolean => !this.isTitleShownOnly && column.place === titleColumn?.place;
    const described = columns.description.filter((column) =>
      this.isByName ? textAt(column) !== "" : this.holds(textAt(column)) && !isTitle(column),
    );
    // A text that was cut to make the title is kept whole as the description.
    if (title !== whole && !this.isTitleShownOnly) described.unshift(titleColumn!);
    let description = described.map((column) => (isTitle(column) ? whole : textAt(column))).join("\n\n");
    if (isOver(description, Rules.MAX_DESCRIPTION_LENGTH)) {
      description = cut(description, Rules.MAX_DESCRIPTION_LENGTH - 1);
      this.leftOut.add(`the end of ${quote(described.at(-1)!.header)}`);
    }
    const hasAttributes = this.attributes.size > 0 || (this.recipe.takesOtherColumns && row.attributes);
    const tags = columns.tags.flatMap((column) => this.tagsIn(column, textAt(column)));
    return {
      name,
      title: title || (name === undefined ? UNTITLED : columns.title.length > 0 ? name : undefined),
      tags: columns.tags.length > 0 ? tags : undefined,
      description: columns.description.length + described.length > 0 ? description : undefined,
      attributes: hasAttributes ? this.attributesIn(row, textAt) : undefined,
    };
  }

  titleIn(textAt: CellAt): { title: string; whole: string; column: Place | undefined } {
    const column = this.recipe.columns.title.find(
      (each) => this.holds(textAt(each)) && !(this.isTitleShownOnly && textAt(each) === "NA"),
    );
    const whole = textAt(column).trim();
    const title = this.isByName && !isOver(whole, Rules.MAX_TITLE_LENGTH) ? whole : titleFrom(whole);
    return { title, whole, column };
  }

  private holds(cell: string): boolean {
    return isFilled(cell) && (this.isByName || !isPlaceholder(cell));
  }

  private tagsIn(column: Place, cell: string): string[] {
    const tags = this.holds(cell) ? tagsFromCell(cell.trim()) : [];
    const kept = tags.filter((tag) => !isOver(tag.trim(), Rules.MAX_TAG_LENGTH));
    if (kept.length < tags.length) this.leftOut.add(quote(column.header));
    return kept;
  }

  private attributesIn(row: Row, textAt: CellAt): Attribute[] {
    const attributes: Attribute[] = [];
    const add = (key: string, value: string): boolean => {
      if (attributes.length >= Rules.MAX_ATTRIBUTES)
        return !this.leftOut.add(`attributes past a row's first ${Rules.MAX_ATTRIBUTES}`);
      if (isOver(value, Rules.MAX_VALUE_LENGTH) || isOver(key, Rules.MAX_TAG_LENGTH))
        this.leftOut.add(quote(key));
      else attributes.push({ key, value });
      return true;
    };
    for (const [key, columns] of this.attributes) {
      const cells =
        columns[0]!.place < row.cells.length ? columns.map(textAt).filter((cell) => this.holds(cell)) : [];
      if (cells.length > 0 && !add(key, cells.map(valueFromCell).join(", "))) break;
    }
    for (const { key, value } of row.attributes ?? [])
      if (attributes.every((each) => each.key !== key) && !add(key, value)) break;
    return attributes;
  }
}
