/** Works out what each column holds. What the caller states comes first, then plain names, then words and cells. */
import { distance } from "fastest-levenshtein";
import { quote } from "../../time/errors";
import { ATTRIBUTE_PREFIX, EXACT_HEADERS } from "../export-columns";
import { type Row, type Warnings, isFilled } from "../table";
import * as Words from "./header-words";
import { DURATION_UNITS, FIELDS, type Field, type ImportOptions } from "./options";
import { Sample } from "./sample";
import { TimeColumns } from "./time-columns";

export interface Columns {
  readonly headers: readonly string[];
  /** A time may be a date column and a time column, in that order. Titles come best first. */
  readonly places: Readonly<Record<Field, number[]>>;
  /** Whether a name column is the key. Otherwise rows are entries, and get made names. */
  readonly isByName: boolean;
  /** The columns of each attribute's key. Undefined where the file says nothing of attributes. */
  readonly attributes: ReadonlyMap<string, number[]> | undefined;
  /** The id and the person, which tell entries apart. */
  readonly marks: number[];
  readonly exact: Partial<Record<"start" | "end", number>>;
  readonly ignored: string[];
}

class ColumnFinder {
  private readonly sample: Sample;
  private readonly places = {} as Record<Field, number[]>;
  private readonly attributes = new Map<string, number[]>();
  private readonly exact: Columns["exact"] = {};
  private readonly times: TimeColumns;
  /** A plain name and a plain start, with no name twice: such a file takes only what it names outright. */
  private readonly isPlain: boolean;

  constructor(
    header: Row,
    rows: readonly Row[],
    private readonly options: ImportOptions,
    private readonly namesRepeat: boolean,
  ) {
    this.sample = new Sample(header, rows, options.columns);
    this.times = new TimeColumns(this.sample);
    this.isPlain =
      !namesRepeat &&
      Words.isPlainHeader(header.cells) &&
      options.columns.name?.length !== 0 &&
      !this.isKeyTakenAsTitle();
  }

  find(): Columns {
    const { sample, places } = this;
    this.takeOurOwn();
    this.takeStated();
    this.fill("name", () => this.findName());
    this.fill("start", () => (this.isPlain ? this.times.plain("start") : this.times.start()));
    this.fill("end", () => this.findEnd());
    this.fill("duration", () => this.times.duration(places.end.length > 0));
    this.fill("timeZone", () =>
      sample.single("timeZone", this.isPlain ? this.plain("timeZone") : this.findZone()),
    );
    this.fill("tags", () =>
      this.isPlain ? sample.single("tags", this.plain("tags")) : sample.matching(Words.TAGS),
    );
    this.checkTimes();
    const marks = [...sample.matching(Words.ID).slice(0, 1), ...this.findPerson()];
    this.findTexts();
    const hasAttributes = this.takeAttributes();
    const ignored = sample.headers.filter(
      (header, place) => !sample.used.has(place) && !places.title.includes(place) && isFilled(header),
    );
    const { headers } = sample;
    return {
      headers,
      places,
      isByName: places.name.length > 0,
      attributes: hasAttributes ? this.attributes : undefined,
      marks,
      exact: this.exact,
      ignored,
    };
  }

  warn(warnings: Warnings, { ignored }: Columns): void {
    const { sample, places } = this;
    const spare = new Set([...ignored, ...(this.isPlain ? [] : this.attributes.keys())]);
    for (const header of spare) {
      const key = Words.keyOf(header);
      const near = FIELDS.find((field) => places[field].length === 0 && isNearly(key, field.toLowerCase()));
      if (near)
        warnings.add(
          "NEAR_HEADER",
          `The column ${quote(header)} is not used as the ${near}. If it is that, rename it or set column.${near}.`,
          key,
        );
    }
    if (places.end.length + places.duration.length > 0 || sample.isStated("end")) return;
    const [unused] = this.times.unusedEnds();
    if (unused !== undefined)
      warnings.add(
        "NO_END",
        `Every interval is saved as open. If ${quote(sample.headers[unused])} is the end, set column.end.`,
      );
  }

  private isKeyTakenAsTitle(): boolean {
    const names = Words.plainPlaces(this.sample.keys, "name").map((place) => this.sample.keys[place]);
    return this.options.columns.title?.some((header) => names.includes(Words.keyOf(header))) ?? false;
  }

  private plain(field: Field): number[] {
    return this.sample.free(Words.plainPlaces(this.sample.keys, field));
  }

  private fill(field: Field, find: () => number[]): void {
    this.places[field] ??= this.sample.take(find());
  }

  private addAttribute(key: string, place: number): void {
    this.attributes.set(key, [...(this.attributes.get(key) ?? []), ...this.sample.take([place])]);
  }

  /** The columns that our own exports add. */
  private takeOurOwn(): void {
    for (const [place, header] of this.sample.headers.entries()) {
      if (header.toLowerCase().startsWith(ATTRIBUTE_PREFIX))
        this.addAttribute(header.slice(ATTRIBUTE_PREFIX.length).trim(), place);
      for (const field of ["start", "end"] as const)
        if (header === EXACT_HEADERS[field]) [this.exact[field]] = this.sample.take([place]);
    }
  }

  private takeStated(): void {
    const { sample } = this;
    for (const field of FIELDS) {
      const found = this.options.columns[field]?.map((header) => sample.placesOf(header, `column.${field}`));
      if (!found) continue;
      const places = field === "tags" ? found.flat() : found.map(([first]) => first!);
      const most = { start: 2, end: 2, title: Infinity, tags: Infinity }[field as string] ?? 1;
      if (places.length > most)
        sample.refuse(places.at(-1), `column.${field} is given too many times.`, `column.${field}`);
      // A title such as the project may be an attribute too.
      this.places[field] =
        field === "title"
          ? places
          : sample.take(field === "start" || field === "end" ? this.times.dateFirst(places, field) : places);
    }
  }

  private findName(): number[] {
    if (this.namesRepeat) return [];
    const places = this.plain("name").filter((place) => !this.places.title?.includes(place));
    return this.sample.single(
      "name",
      this.isPlain ? places : places.filter((place) => this.sample.keys[place] === "name"),
    );
  }

  private findEnd(): number[] {
    if (this.sample.isStated("duration") && this.places.duration.length > 0) return this.times.plain("end");
    if (!this.isPlain) return this.times.end(this.places.start);
    const plain = this.times.plain("end");
    return plain.length > 0 ? plain : this.times.due();
  }

  /** A "Zone" may as well be a part of a warehouse. */
  private findZone(): number[] {
    const { sample } = this;
    return sample
      .matching(Words.ZONE)
      .concat(
        sample.matching(/^zone$/).filter((place) => sample.mostly(place, (cell) => /\/|^utc/i.test(cell))),
      );
  }

  private checkTimes(): void {
    const { sample, places, options } = this;
    if (places.start.length === 0)
      sample.refuse(undefined, "No column holds the start. Set column.start to its header.", "column.start");
    if (places.end.length > 0) return;
    const [duration] = places.duration;
    if (duration === undefined && places.name.length === 0 && !sample.isStated("end"))
      sample.refuse(
        undefined,
        "No column holds an end or a duration. Set column.end or column.duration to its header, or column.end= if these are all open.",
        "column.end",
      );
    const bare =
      duration === undefined
        ? undefined
        : sample.filled(duration).find((cell) => /^[\d.,]+$/.test(cell) && /[1-9]/.test(cell));
    if (bare === undefined || options.durationUnit || Words.unitIn(sample.headers[duration!]!)) return;
    sample.refuse(
      duration,
      `${quote(bare)} has no unit. Set durationUnit to ${DURATION_UNITS.join(", ")}, or column.duration= to leave it out.`,
      "durationUnit",
      DURATION_UNITS,
    );
  }

  private findPerson(): number[] {
    const places = this.sample.matching(Words.PERSON);
    return places.slice(0, this.sample.words[places[0] ?? -1] === "first name" ? 2 : 1);
  }

  private findTexts(): void {
    const { sample, places } = this;
    if (places.name.length > 0) {
      this.fill("title", () => sample.matching(Words.TITLES[0]!).slice(0, 1));
      this.fill("description", () =>
        sample.single(
          "description",
          this.isPlain ? this.plain("description") : this.firstOfEach(Words.DESCRIPTIONS).slice(0, 1),
        ),
      );
    } else {
      places.title ??= [...new Set(this.firstOfEach(Words.TITLES))];
      this.fill("description", () => this.firstOfEach(Words.DESCRIPTIONS));
    }
    sample.take(
      places.title.filter(
        (place) =>
          !Words.TITLES.slice(Words.FIRST_GROUPING_TITLE).some((pattern) =>
            pattern.test(sample.words[place]!),
          ),
      ),
    );
  }

  private firstOfEach(patterns: RegExp[]): number[] {
    return patterns.flatMap((pattern) => this.sample.matching(pattern).slice(0, 1));
  }

  /** Whether the file says anything of attributes. If not, stored ones stay. */
  private takeAttributes(): boolean {
    const { sample } = this;
    const wanted = this.options.attributes ?? [this.isPlain ? "none" : "all"];
    const mode = wanted.length === 1 ? wanted[0]!.toLowerCase() : "";
    const places =
      mode === "none"
        ? []
        : mode === "all"
          ? sample.free([...sample.headers.keys()])
          : wanted
              .flatMap((list) => (sample.headers.includes(list) ? [list] : list.split(",")))
              .flatMap((header) => sample.placesOf(header.trim(), "attributes"));
    for (const place of new Set(places))
      if (isFilled(sample.headers[place]))
        this.addAttribute(sample.headers[place].trim().normalize("NFC"), place);
    return this.attributes.size > 0;
  }
}

/** One slip of the fingers away, two in a long word. Swapping two letters counts as one. */
function isNearly(key: string, known: string): boolean {
  const isShuffled = [...key].sort().join() === [...known].sort().join();
  return (
    key !== known &&
    key.length > 2 &&
    key[0] === known[0] &&
    (distance(key, known) <= (known.length > 6 ? 2 : 1) || isShuffled)
  );
}

export function findColumns(
  header: Row,
  rows: readonly Row[],
  options: ImportOptions,
  namesRepeat: boolean,
  warnings?: Warnings,
): Columns {
  const finder = new ColumnFinder(header, rows, options, namesRepeat);
  const columns = finder.find();
  if (warnings) finder.warn(warnings, columns);
  return columns;
}

/** The mapping as the reply shows it. */
export function mappingOf({ headers, places, attributes }: Columns): Record<string, string[]> {
  const named = FIELDS.map((field): [string, string[]] => [
    field,
    places[field].map((place) => headers[place]!),
  ]);
  return { ...Object.fromEntries(named), attributes: [...(attributes?.keys() ?? [])] };
}
