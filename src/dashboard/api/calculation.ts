import { type ApiError, type Warning, request, requestWithWarnings } from "./client";

export interface Asked {
  start: string;
  end: string;
  timeZone: string;
  inclusiveEnd: boolean;
  hours: string;
  holidayRegion: string;
  duration: string;
}

/** Each part answers or fails by itself, so a slip in one box leaves the others' answers shown. */
interface Outcome<Data> {
  data?: Data;
  error?: ApiError;
  warnings?: Warning[];
}

export interface Calculation {
  /** How each box was read, where it could be. */
  readings: { start?: string; end?: string };
  diff: Outcome<{
    text: string;
    iso: string;
    start: string;
    end: string;
    timeZone: string;
    days: number;
    hours: number;
  }>;
  working: Outcome<{ businessDays: number; workingTime: { text: string } }>;
  due: Outcome<{ plusWorkingTime: { format: string } }>;
}

const WRITTEN = 'format(pattern: "EEEE d MMMM yyyy, HH:mm:ss (O)")';

function outcomeOf<Data>(query: string, variables: object): Promise<Outcome<Data>> {
  return requestWithWarnings<{ answer: Data }>(query, variables).then(
    ({ data, warnings }) => ({ data: data.answer, warnings }),
    (error: ApiError) => ({ error }),
  );
}

export async function calculate({
  start,
  end,
  inclusiveEnd,
  hours,
  duration,
  ...asked
}: Asked): Promise<Calculation> {
  const [zone, region] = [asked.timeZone.trim() || null, asked.holidayRegion.trim() || null];
  const variables = {
    start,
    end,
    zone,
    region,
    duration,
    parse: { inclusiveEnd },
    schedule: { hours, holidayRegion: region },
  };
  const diffOf = (
    more: string,
    fields: string,
  ): string => `query Calculate($start: TimeInput!, $end: TimeInput!, $zone: String, $parse: ParseOptions${more}) {
    answer: diff(start: $start, end: $end, timeZone: $zone, parse: $parse, reversed: SIGNED, running: true) { ${fields} } }`;
  const [diff, working, due] = (await Promise.all([
    outcomeOf(
      diffOf(
        "",
        "text(maxUnits: 5) iso start end timeZone days: total(unit: DAYS) hours: total(unit: HOURS)",
      ),
      variables,
    ),
    outcomeOf(
      diffOf(
        ", $schedule: WorkSchedule, $region: String",
        "businessDays(holidayRegion: $region) workingTime(schedule: $schedule) { text(largestUnit: HOURS, maxUnits: 2) }",
      ),
      variables,
    ),
    duration.trim() === ""
      ? {}
      : outcomeOf(
          `query Due($start: TimeInput!, $zone: String, $duration: DurationInput!, $schedule: WorkSchedule) {
      answer: time(input: $start, timeZone: $zone) { plusWorkingTime(duration: $duration, schedule: $schedule) { ${WRITTEN} } } }`,
          variables,
        ),
  ])) as [Calculation["diff"], Calculation["working"], Calculation["due"]];
  const describe = async (input: string): Promise<string | undefined> =>
    (
      await outcomeOf<{ format: string }>(
        `query Read($input: TimeInput!, $zone: String) { answer: time(input: $input, timeZone: $zone) { ${WRITTEN} } }`,
        { input, zone: diff.data?.timeZone ?? zone },
      )
    ).data?.format;
  const [first, second] = await Promise.all([
    describe(diff.data?.start ?? start),
    describe(diff.data?.end ?? end),
  ]);
  return { readings: { start: first, end: second }, diff, working, due };
}

export async function loadZones(): Promise<string[]> {
  return (await request<{ timeZones: string[] }>("query Zones { timeZones }")).timeZones;
}
