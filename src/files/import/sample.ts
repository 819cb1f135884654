import { quote } from "../../time/errors";
import { type Row, isFilled } from "../table";
import { isPlaceholder } from "./cell-shapes";
import { keyOf, wordsOf } from "./header-words";
import type { Field, ImportOptions } from "./options";
import { ImportRefusal } from "./refusal";

const MAX_HEADERS_LISTED = 100;

/** A table's header and first rows, and which columns have been given a use so far. */
export class Sample {
  readonly headers: readonly string[];
  readonly keys: readonly string[];
  readonly words: readonly string[];
  readonly used = new Set<number>();

  constructor(
    private readonly header: Row,
    readonly rows: readonly Row[],
    private readonly stated: ImportOptions["columns"],
  ) {
    this.headers = header.cells;
    this.keys = header.cells.map(keyOf);
    this.words = header.cells.map(wordsOf);
  }

  isStated(field: Field): boolean {
    return this.stated[field] !== undefined;
  }

  free(places: readonly number[]): number[] {
    return places.filter((place) => !this.used.has(place));
  }

  take(places: number[]): number[] {
    for (const place of places) this.used.add(place);
    return places;
  }

  /** The unused columns whose words fit. */
  matching(pattern: RegExp): number[] {
    return this.free(this.words.flatMap((words, place) => (pattern.test(words) ? [place] : [])));
  }

  filled(place: number): string[] {
    return this.rows.flatMap(({ cells }) =>
      isFilled(cells[place]) && !isPlaceholder(cells[place]) ? [cells[place].trim()] : [],
    );
  }

  /** A totals row or a slip must not hide what a column holds. */
  mostly(place: number, test: (cell: string) => boolean): boolean {
    const cells = this.filled(place);
    return cells.filter(test).length * 2 >= cells.length;
  }

  /** The columns under a header that the caller gave. */
  placesOf(header: string, parameter: string): number[] {
    const where = (texts: readonly string[], wanted: string): number[] =>
      texts.flatMap((text, place) => (text === wanted ? [place] : []));
    const places = [where(this.headers, header), where(this.keys, keyOf(header) || header)].find(
      (found) => found.length > 0,
    );
    return (
      places ??
      this.refuse(undefined, `There is no column ${quote(header)}, which ${parameter} names.`, parameter)
    );
  }

  single(field: Field, places: number[]): number[] {
    if (places.length <= 1) return places;
    const [first, second] = places.map((place) => quote(this.headers[place]));
    return this.refuse(
      places[1],
      `${second} and ${first} both hold the ${field}. Set column.${field} to one of them, or rename one.`,
      `column.${field}`,
      places,
    );
  }

  refuse(
    place: number | undefined,
    cause: string,
    parameter: string,
    choices: readonly (number | string)[] = [...this.headers.keys()],
  ): never {
    const headers = this.headers.filter(isFilled);
    const listed = headers.slice(0, MAX_HEADERS_LISTED).map(quote).join(", ");
    const offered = choices
      .map((each) =>
        typeof each === "string"
          ? { value: each }
          : { value: this.headers[each]!, example: this.filled(each)[0]?.slice(0, 60) },
      )
      .filter(({ value }) => isFilled(value));
    throw new ImportRefusal(
      [
        {
          row: this.header.number,
          column: this.headers[place ?? -1] ?? null,
          code: "BAD_USER_INPUT",
          cause: `${cause} The headers are ${listed}.`,
        },
      ],
      { headers, question: { parameter, choices: offered.slice(0, MAX_HEADERS_LISTED) } },
    );
  }
}
