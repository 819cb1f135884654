/** Makes the draft of an interval from each row. It must see the rows in order. */
import type { Attribute } from "../../intervals/interval";
import { Twins, madeName } from "../../intervals/made-names";
import { type IntervalInput, MAX_ATTRIBUTES, MAX_VALUE_LENGTH, draftOf } from "../../intervals/rules";
import { type Saving, overlayOf } from "../../intervals/saving";
import { isWholeDays } from "../../parse/reading";
import type { TimeReader } from "../../parse/time-reader";
import { badInput, quote } from "../../time/errors";
import { optionalZone } from "../../time/zones/lookup";
import { UTC } from "../../time/zones/zone";
import { tagsFromCell, valueFromCell } from "../cells";
import { type Row, type Table, type Warnings, isFilled } from "../table";
import { isPlaceholder } from "./cell-shapes";
import type { Columns } from "./columns";
import type { ImportOptions } from "./options";
import type { RowTimes } from "./row-times";

const TITLE_LENGTH = 200;
const LONGEST_TITLE = 600;

type TextAt = (place: number | undefined) => string;

export class Drafter {
  /** Whether every end so far named a day and no time of it. Undefined until there is one. */
  endsArePlainDates: boolean | undefined;
  private readonly twins = new Twins();

  private readonly rowOfName: Map<string, number> | undefined;

  constructor(
    private readonly table: Table,
    private readonly columns: Columns,
    private readonly times: RowTimes,
    private readonly reader: TimeReader,
    private readonly options: ImportOptions,
    private readonly warnings: Warnings,
  ) {
    this.rowOfName = columns.isByName ? new Map() : undefined;
  }

  savingOf(row: Row): Saving {
    if (row.problem) throw row.problem;
    const { headers, marks } = this.columns;
    if (row.cells.length > headers.length && !this.table.sheet)
      throw badInput(
        `The row has ${row.cells.length} cells and the header ${headers.length}. Quote a cell that holds the separator.`,
      );
    const textAt: TextAt = (place) => {
      const cell = place === undefined ? undefined : row.cells[place];
      return cell === undefined ? "" : (this.table.textOf?.(cell) ?? cell);
    };
    const input = this.inputOf(row, textAt);
    let draft = draftOf(input, this.reader);
    if (input.name == null)
      draft = {
        ...draft,
        name: this.twins.numbered(
          madeName(
            draft.title!,
            draft.start,
            marks.map((place) => textAt(place).trim()),
          ),
        ),
      };
    else if (draft.title === draft.name) draft = { ...draft, title: null };
    const earlier = this.rowOfName?.get(draft.name);
    if (earlier !== undefined)
      throw badInput(`The name ${quote(draft.name)} is also in row ${earlier}. Names must differ.`, "name");
    this.rowOfName?.set(draft.name, row.number);
    this.noteGuesses(input, draft.timeZone);
    const addsTags = this.options.existing === "MERGE" && this.columns.places.tags.length === 0;
    return { draft, overlay: overlayOf(input, this.options.existing ?? "REPLACE", addsTags) };
  }

  /** A field that the file has no column for is left out. */
  private inputOf(row: Row, textAt: TextAt): IntervalInput {
    const { places, isByName } = this.columns;
    const holds = (place: number): boolean =>
      isFilled(textAt(place)) && (isByName || !isPlaceholder(textAt(place)));
    const timeZone = textAt(places.timeZone[0]).trim() || this.options.timeZone;
    const { start, end } = this.times.read(textAt, optionalZone(timeZone));
    const name = textAt(places.name[0]).trim() || undefined;
    const titlePlace = places.title.find(holds);
    const fullTitle = textAt(titlePlace).trim();
    const title = isByName && fullTitle.length <= LONGEST_TITLE * 2 ? fullTitle : titleFrom(fullTitle);
    // A text that was cut to make the title is kept whole as the description.
    const descriptions = places.description
      .filter((place) => (isByName ? textAt(place) !== "" : holds(place) && place !== titlePlace))
      .map(textAt);
    if (title !== fullTitle) descriptions.unshift(fullTitle);
    const tags = [
      ...places.tags.filter(holds).flatMap((place) => tagsFromCell(textAt(place).trim())),
      ...this.options.tags,
    ];
    return {
      name,
      title: title || (name === undefined ? "Untitled" : places.title.length > 0 ? name : undefined),
      start,
      end: places.end.length + places.duration.length > 0 ? end : undefined,
      timeZone,
      tags: places.tags.length + tags.length > 0 ? tags : undefined,
      description:
        places.description.length + descriptions.length > 0 ? descriptions.join("\n\n") : undefined,
      attributes: this.attributesOf(row, textAt),
    };
  }

  private attributesOf(row: Row, textAt: TextAt): Attribute[] | undefined {
    const { attributes: columns, isByName } = this.columns;
    if (!columns) return undefined;
    const attributes = [...(row.attributes ?? [])];
    const advice = "Set attributes to none, or to the headers that you want.";
    for (const [key, places] of columns) {
      if (places[0]! >= row.cells.length) continue;
      const cells = places.map(textAt).filter((cell) => isFilled(cell) && (isByName || !isPlaceholder(cell)));
      if (cells.length === 0) continue;
      const value = cells.map(valueFromCell).join(", ");
      if (value.length > MAX_VALUE_LENGTH && [...value].length > MAX_VALUE_LENGTH)
        throw badInput(
          `${quote(key)} has over 1,000 characters, which is too long for an attribute. ${advice}`,
        );
      if (attributes.push({ key, value }) > MAX_ATTRIBUTES)
        throw badInput(`The row fills more than ${MAX_ATTRIBUTES} attributes. ${advice}`);
    }
    return attributes;
  }

  private noteGuesses({ start, end, timeZone }: IntervalInput, savedZone: string): void {
    const { reader } = this;
    const text = String(start);
    const isUnix = /^[@-]?[\d.]{9,}$/.test(text) && reader.conventions.numbers !== "EXCEL";
    if (
      timeZone === undefined &&
      savedZone === "UTC" &&
      !isUnix &&
      !/(?:\dz|utc\]?|gmt|[+-]00:?00)$/i.test(text)
    )
      this.warnings.add(
        "READ_AS_UTC",
        `Times such as ${quote(text)} name no zone, and were read as UTC. Set timeZone to the zone that they are in.`,
      );
    if (end == null || this.endsArePlainDates === false || String(end).startsWith("start+")) return;
    this.endsArePlainDates = isWholeDays(reader.resolve(reader.input(end, "end"), UTC, reader.now(UTC)));
  }
}

function titleFrom(text: string): string {
  const [firstLine = ""] = text.split(/[\r\n]/, 1);
  return firstLine.length <= LONGEST_TITLE
    ? firstLine.trim()
    : `${[...firstLine.slice(0, LONGEST_TITLE)].slice(0, TITLE_LENGTH).join("")}…`;
}
