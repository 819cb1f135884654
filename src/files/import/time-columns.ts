/** Finds the columns of the start, the end and the duration, by their headers' words and by their cells. */
import { quote } from "../../time/errors";
import { holdsDate, isTimeOfDay } from "./cell-shapes";
import * as Words from "./header-words";
import type { Sample } from "./sample";

type TimeField = "start" | "end";

const isClockKey = (key: string): boolean => key.includes("time") && !/date|stamp/.test(key);

export class TimeColumns {
  constructor(private readonly sample: Sample) {}

  /** Under their plain names, a date and a time are told apart by their headers alone. */
  plain(field: TimeField): number[] {
    const { sample } = this;
    const places = sample.free(Words.plainPlaces(sample.keys, field));
    const clocks = sample.single(
      field,
      places.filter((place) => isClockKey(sample.keys[place]!)),
    );
    const found = [
      ...sample.single(
        field,
        places.filter((place) => !clocks.includes(place)),
      ),
      ...clocks,
    ];
    // A timesheet has one "Date" for both its times.
    const date = sample.keys.indexOf("date");
    const takesDate =
      field === "start" && date >= 0 && found.length === 1 && !/date|day|stamp/.test(sample.keys[found[0]!]!);
    return takesDate ? [date, ...found] : found;
  }

  start(): number[] {
    const plain = this.plain("start");
    const found = plain.some((place) => this.holdsTimes(place))
      ? plain
      : this.best("start", [Words.STARTS, Words.TRAVELS, Words.DATE, Words.MOMENT, Words.CREATED]);
    if (found.length !== 1) return found.length === 0 ? plain : found;
    return this.withOtherHalf(found[0]!);
  }

  end(start: readonly number[]): number[] {
    const plain = this.plain("end");
    if (plain.some((place) => this.holdsTimes(place) || this.sample.filled(place).length === 0)) return plain;
    // What was opened is over when it is closed. What was planned to start is planned to be over when it is due.
    const wasOpened = start.some((place) => Words.CREATED.test(this.sample.words[place]!));
    return this.best("end", [
      Words.ENDS,
      Words.TRAVELS,
      ...(wasOpened ? [Words.CLOSED, Words.DUE] : [Words.DUE, Words.CLOSED]),
    ]);
  }

  /** Stated columns, in the order date and time. A start that is only a time of day takes the file's date. */
  dateFirst(places: number[], field: TimeField): number[] {
    if (places.length === 1 && field === "start" && this.isClock(places[0]!) && this.holdsTimes(places[0]!))
      return this.withOtherHalf(places[0]!);
    return places.toSorted((a, b) => Number(this.isClock(a)) - Number(this.isClock(b)));
  }

  due(): number[] {
    return this.best("end", [Words.DUE]);
  }

  /** Beside an end it is seldom used, so two that fit are then no reason to refuse. */
  duration(hasEnd: boolean): number[] {
    const { sample } = this;
    for (const pattern of Words.DURATIONS) {
      const places = sample
        .matching(pattern)
        .filter(
          (place) => !Words.NOT_A_LENGTH.test(sample.words[place]!) && !sample.headers[place]!.includes("Σ"),
        )
        .filter((place) => sample.mostly(place, (cell) => /^[\d.P-]/.test(cell) && !holdsDate(cell)));
      const filled = places.filter((place) => sample.filled(place).length > 0);
      if (places.length > 0)
        return hasEnd
          ? (filled.length > 0 ? filled : places).slice(0, 1)
          : sample.single("duration", filled.length > 0 ? filled : places);
    }
    return [];
  }

  /** A column that is not used, though its header says that it could be the end. */
  unusedEnds(): number[] {
    return [Words.ENDS, Words.CLOSED]
      .flatMap((pattern) => this.candidates(pattern))
      .filter((place) => this.holdsTimes(place));
  }

  private holdsTimes(place: number): boolean {
    const { sample } = this;
    return (
      sample.filled(place).length > 0 &&
      sample.mostly(
        place,
        (cell) =>
          holdsDate(cell) ||
          isTimeOfDay(cell) ||
          /^\d{4}(?:$|[-\d])/.test(cell) ||
          /^\d\d?[/.]\d\d?\b/.test(cell),
      )
    );
  }

  private isClock(place: number): boolean {
    const { sample } = this;
    return sample.filled(place).length > 0
      ? sample.mostly(place, isTimeOfDay)
      : isClockKey(sample.keys[place]!);
  }

  private candidates(pattern: RegExp): number[] {
    const { sample } = this;
    return sample
      .matching(pattern)
      .filter(
        (place) =>
          !Words.NOT_A_TIME.test(sample.words[place]!) &&
          (this.holdsTimes(place) || sample.filled(place).length === 0),
      );
  }

  /** The columns under the first of the patterns that has any with times in it. An end may be empty in every row. */
  private best(field: TimeField, patterns: RegExp[]): number[] {
    const all = patterns.map((pattern) => {
      const places = this.candidates(pattern);
      if (pattern !== Words.TRAVELS) return places;
      return places.filter(
        (place) =>
          this.sample.words[place]!.includes("arriv") === this.sample.words[places[0]!]!.includes("arriv"),
      );
    });
    const filled = all.map((places) => places.filter((place) => this.holdsTimes(place)));
    const isEmptyEnd =
      field === "end" &&
      all[0]!.length > 0 &&
      filled[0]!.length === 0 &&
      all[0]!.some((place) => /date|time|at$|end$/.test(this.sample.keys[place]!));
    const places = isEmptyEnd
      ? all[0]!
      : ([...filled, ...(field === "end" || this.sample.rows.length === 0 ? all : [])].find(
          (each) => each.length > 0,
        ) ?? []);
    const clocks = this.sample.single(
      field,
      places.filter((place) => this.isClock(place)),
    );
    return [
      ...this.sample.single(
        field,
        places.filter((place) => !clocks.includes(place)),
      ),
      ...clocks,
    ];
  }

  /** A time of day needs the file's date column, and a bare "Date" takes a "Time" beside it. */
  private withOtherHalf(place: number): number[] {
    const { sample } = this;
    if (this.isClock(place))
      return [
        ...sample.single(
          "start",
          this.candidates(Words.DATE).filter((each) => each !== place && this.holdsTimes(each)),
        ),
        place,
      ];
    const clocks = Words.DATE.test(sample.words[place]!)
      ? this.candidates(Words.MOMENT).filter((each) => this.holdsTimes(each) && this.isClock(each))
      : [];
    if (clocks.length === 0) return [place];
    // With nothing else to end it, "Time" may as well be how long it took.
    const hasOtherEnd =
      this.candidates(Words.ENDS).length > 0 ||
      Words.DURATIONS.some((pattern) => sample.matching(pattern).some((each) => each !== clocks[0]));
    if (hasOtherEnd || sample.isStated("end") || sample.isStated("duration")) return [place, clocks[0]!];
    const [date, time] = [place, clocks[0]!].map((each) => sample.headers[each]!);
    return sample.refuse(
      clocks[0],
      `It could be when the entry began, or how long it took. Set column.duration=${time}, or column.start twice: to ${quote(date)} and ${quote(time)}.`,
      "column.duration",
      clocks,
    );
  }
}
