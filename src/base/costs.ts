/**
 * The price of each kind of work, in units of about a microsecond. A field's own price sits on the field, as its `Cost`.
 * A request has 600,000 to spend.
 */
export const COSTS = {
  /** Building and reporting one error. */
  refusal: 40,
  listItem: 5,
  /** Text that is written into an answer, such as an alias. */
  answerText: (characters: number): number => characters / 20,
  pair: 4,
  /** A rounded field costs this many times a plain one. */
  roundingFactor: 2,

  // The database.
  statement: 2500,
  /** A statement that may read the whole table. */
  scan: 10_000,
  /** Reading one exclusion's intervals: for each statement of a report, and for a field of a page. */
  exclusion: 5000,
  pageExclusion: 500,
  /** Counting time left in one zone, and finding one zone's offsets. */
  zoneOfTarget: 1500,
  zoneOffsets: (days: number): number => days / 100,
  sentPeriod: 4,
  loadedPause: 2,
  pageRow: 40,
  /** An interval before and after an edit. */
  change: 100,
  savedInput: 12,
  period: 15,
  importedByte: 1,
  exportedByte: 0.2,

  // Reading times. The common ISO forms are free.
  reading: (characters: number): number => 4 + characters / 8,
  translating: (characters: number): number => 10 + characters / 4,
  newLanguage: 5000,
  layout: 200,
  layoutPart: 0.1,
  searchedCharacter: 0.5,
  zoneSearch: (characters: number): number => 500 + characters / 10,

  // Writing times.
  newPhrasebook: 1000,
  zoneName: 150,
  patternFormat: (parts: number): number => 5 + parts,
  goFormat: (parts: number): number => 2 + parts / 2,

  // Repeats.
  cronItem: 60,
  repeatStep: 1,
  repeatDay: 3,
  skippedDay: 0.2,
  repeatTimes: (timesOfDay: number): number => 1 + timesOfDay / 4,
  icalendarText: (characters: number): number => 16 + characters / 2,
  rrule: (periods: number, candidates: number): number => 500 + periods * 8 + candidates / 2,

  // Working time.
  readingHours: 50,
  comparingShifts: (shifts: number): number => shifts ** 2 / 10,
  listedDate: 0.5,
  listedWeekday: 0.25,
  countedHoliday: 0.05,
  dayOrStretch: 1,
  workingYear: 30,
  workingSearch: 40,
  workingSpan: (years: number): number => 2 + years / 10,
  holidayYear: 10_000,
  regionSearch: 2000,
  regionSuggestion: 1000,
} as const;
