import { registerEnumType } from "type-graphql";
import type { MonthEnd, Reversed, RoundingMode } from "../../diff/options";
import type { TextStyle } from "../../diff/phrasebook";
import type { Unit } from "../../diff/units";
import type { IntervalStatus } from "../../intervals/interval";
import type { ChangeKind } from "../../intervals/history/edits";
import type { Existing } from "../../intervals/saving";
import type { IntervalSort, SortDirection } from "../../intervals/ordering";
import type { DateOrder, Disambiguation, NumberMeaning, Preference } from "../../parse/options";
import type { GroupBy } from "../../reports/grouping";
import type { Weekday } from "../../time/calendar";
import type { Period } from "../../time/period";

/** Each value is its own name, as in the library. The compiler checks that none lacks a description. */
function enumOf<Value extends string>(
  name: string,
  description: string,
  values: Record<Value, string>,
): object {
  const entries = Object.entries<string>(values);
  const names = Object.fromEntries(entries.map(([value]) => [value, value]));
  const valuesConfig = Object.fromEntries(entries.map(([value, text]) => [value, { description: text }]));
  registerEnumType(names, { name, description, valuesConfig });
  return names;
}

export const UnitEnum = enumOf<Unit>(
  "Unit",
  "Days and longer follow the zone's calendar. Hours and shorter are elapsed time.",
  {
    YEARS: "Twelve months.",
    QUARTERS: "Three months.",
    MONTHS: "From a day number to the same day number in the next month.",
    WEEKS: "Seven days.",
    DAYS: "From a time of day to the same time on the next date, which can be 23 or 25 hours.",
    HOURS: "3,600 seconds.",
    MINUTES: "60 seconds.",
    SECONDS: "Leap seconds are not counted.",
    MILLISECONDS: "Thousandths of a second.",
    MICROSECONDS: "Millionths of a second.",
    NANOSECONDS: "Billionths of a second.",
  },
);

export const PeriodEnum = enumOf<Period>("Period", "A kind of calendar period.", {
  MINUTE: "A minute on the local clock.",
  HOUR: "An hour on the local clock. A repeated hour is two periods.",
  DAY: "A local date, however many hours it has.",
  WEEK: "Seven dates from `weekStart`.",
  MONTH: "A calendar month.",
  QUARTER: "Three months from January, April, July or October.",
  HALF_YEAR: "Six months from January or July.",
  YEAR: "A calendar year.",
});

export const WeekdayEnum = enumOf<Weekday>("Weekday", "A day of the week.", {
  MONDAY: "ISO day 1.",
  TUESDAY: "ISO day 2.",
  WEDNESDAY: "ISO day 3.",
  THURSDAY: "ISO day 4.",
  FRIDAY: "ISO day 5.",
  SATURDAY: "ISO day 6.",
  SUNDAY: "ISO day 7.",
});

export const ReversedEnum = enumOf<Reversed>("Reversed", "What an end before its start gets.", {
  REJECT: "The error END_BEFORE_START.",
  SIGNED: "Negative values, counted backwards from the start.",
  ABSOLUTE: "The two ends are swapped.",
});

export const MonthEndEnum = enumOf<MonthEnd>(
  "MonthEnd",
  "When a month that lacks the start's day number is complete.",
  {
    STRICT: "Only once the day number is passed: 31 January to 28 February 2023 is 28 days.",
    CLAMP: "On its last day: 31 January to 28 February 2023 is one month.",
  },
);

export const RoundingModeEnum = enumOf<RoundingMode>(
  "RoundingMode",
  "Which of the two nearest multiples to take.",
  {
    TRUNC: "The one nearer zero.",
    EXPAND: "The one farther from zero.",
    HALF_EXPAND: "The nearer one. A tie goes away from zero.",
  },
);

export const TextStyleEnum = enumOf<TextStyle>("TextStyle", "How fully units are written.", {
  LONG: "`1 year, 6 months`",
  SHORT: "`1 yr, 6 mths`",
  NARROW: "`1y 6m`",
});

export const DateOrderEnum = enumOf<DateOrder>("DateOrder", "How to read a date such as `3/4/2014`.", {
  DMY: "Day first: 3 April.",
  MDY: "Month first: 4 March.",
});

export const NumberMeaningEnum = enumOf<NumberMeaning>("NumberMeaning", "What a bare number counts.", {
  UNIX_SECONDS: "Seconds since 1970-01-01T00:00:00Z.",
  UNIX_MILLISECONDS: "Milliseconds since then.",
  UNIX_MICROSECONDS: "Microseconds since then.",
  UNIX_NANOSECONDS: "Nanoseconds since then. Send them as a string.",
  EXCEL: "Days of wall-clock time in Excel's 1900 system, to the millisecond.",
});

export const DisambiguationEnum = enumOf<Disambiguation>(
  "Disambiguation",
  "How to read a local time that a zone skipped or repeated.",
  {
    COMPATIBLE: "A skipped time moves later, and a repeated time takes its first occurrence.",
    EARLIER: "The earlier of the two instants.",
    LATER: "The later of the two instants.",
    REJECT: "The error AMBIGUOUS_TIME.",
  },
);

export const PreferenceEnum = enumOf<Preference>(
  "Preference",
  "Which one a bare `monday`, `july` or `december 20` means.",
  {
    CURRENT: "The one in this week or this year.",
    PAST: "The latest that has begun.",
    FUTURE: "The earliest that is not over.",
  },
);

export const IntervalStatusEnum = enumOf<IntervalStatus>(
  "IntervalStatus",
  "Where now lies against an interval.",
  {
    UPCOMING: "Before its start.",
    ACTIVE: "At or after its start, and before its end if it has one.",
    ENDED: "At or after its end.",
  },
);

export const IntervalSortEnum = enumOf<IntervalSort>(
  "IntervalSort",
  "What a list of intervals is ordered by.",
  {
    NAME: "By Unicode code point, so capitals come first.",
    TITLE: "By title, in the same way.",
    LENGTH: "By length. An open interval counts up to when the first page was asked for.",
    START: "By start, to the nanosecond.",
    END: "By end. An open interval ends after all others.",
    CREATED_AT: "By when it was first saved.",
    TIME_LEFT:
      "By `timeLeft` under `target`, as of when the first page was asked for. One with no limit comes last, in either direction.",
  },
);

export const SortDirectionEnum = enumOf<SortDirection>("SortDirection", "Which way a list runs.", {
  ASC: "Lowest or earliest first.",
  DESC: "Highest or latest first.",
});

export const GroupByEnum = enumOf<GroupBy>("GroupBy", "What intervals are grouped by.", {
  TITLE: "Their title.",
  TAG: "Each of their tags, so one interval can be in several groups.",
  ATTRIBUTE: "The value of the attribute that `attribute` names.",
  STATUS: "`UPCOMING`, `ACTIVE` or `ENDED`.",
});

export const ExistingEnum = enumOf<Existing>(
  "Existing",
  "What a write does when its name is already stored.",
  {
    REPLACE: "The input takes the interval's place. Only a title or attributes that are left out stay.",
    MERGE: "All that is left out stays, attributes under other keys included.",
    SKIP: "The stored interval stays as it is.",
    REFUSE: "The error NAME_TAKEN, and nothing is saved.",
  },
);

export const ChangeKindEnum = enumOf<ChangeKind>("ChangeKind", "What happened to an interval.", {
  CREATED: "It was saved for the first time.",
  UPDATED: "It was changed, stopped or replaced.",
  DELETED: "It was deleted.",
});
