import { type ApiError, type Warning, requestWithWarnings } from "../api/client";
import { dateOf, daysBetween, lastDateOf } from "../dates";
import * as Api from "../generated/operations";
import { clockIn } from "../shell/typed-times";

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
interface Outcome<Query extends { answer: unknown }> {
  data?: Query["answer"];
  error?: ApiError;
  warnings?: Warning[];
}

export interface Calculation {
  /** How each box was read, where it could be. */
  readings: Partial<Record<"start" | "end", Api.ReadQuery["answer"]>>;
  diff: Outcome<Api.CalculateQuery>;
  working: Outcome<Api.WorkingQuery>;
  /** The dates that have some of that working time. Unknown for a span of very many. */
  workingDays: number | undefined;
  due: Outcome<Api.DueQuery>;
}

function outcomeOf<Query extends { answer: unknown }, Variables>(
  operation: Api.Operation<Query, Variables>,
  variables: NoInfer<Variables>,
): Promise<Outcome<Query>> {
  return requestWithWarnings(operation, variables).then(
    ({ data, warnings }) => ({ data: data.answer, warnings }),
    (error: ApiError) => ({ error }),
  );
}

async function countWorkingDays(
  { start, end, timeZone }: Api.CalculateQuery["answer"],
  schedule: Api.WorkSchedule,
): Promise<number | undefined> {
  const range = Date.parse(end) < Date.parse(start) ? `${end}/${start}` : `${start}/${end}`;
  const { data } = await outcomeOf(Api.StretchesDocument, { range, zone: timeZone, schedule });
  let [count, counted] = [0, ""];
  for (const stretch of data?.workingPeriods ?? []) {
    const [first, last] = [dateOf(stretch.start.local), lastDateOf(stretch.end.local)];
    count += daysBetween(first, last) + (first === counted ? 0 : 1);
    counted = last;
  }
  return data && count;
}

/** Here `2000` to `2024` are years, and `2h` is no clock. Each box says how it was read. */
const clockOf = (typed: string): string | undefined =>
  /^(?:(?:19|20)\d\d|\d ?h)$/.test(typed.trim()) ? undefined : clockIn(typed);

export async function calculate({ inclusiveEnd, hours, duration, ...asked }: Asked): Promise<Calculation> {
  // After a start with a date, the service takes an end's clock as the next one.
  const startClock = clockOf(asked.start);
  const start = startClock ? `today ${startClock}` : asked.start;
  const end = clockOf(asked.end) ?? asked.end;
  const zone = asked.timeZone.trim() || null;
  const schedule = { hours, holidayRegion: asked.holidayRegion.trim() || null };
  const span = { start, end, zone, parse: { inclusiveEnd } };
  const [diff, working, due] = await Promise.all([
    outcomeOf(Api.CalculateDocument, span),
    outcomeOf(Api.WorkingDocument, { ...span, schedule }),
    duration.trim() === "" ? {} : outcomeOf(Api.DueDocument, { start, zone, duration, schedule }),
  ]);
  const read = async (input: string): Promise<Api.ReadQuery["answer"] | undefined> =>
    (await outcomeOf(Api.ReadDocument, { input, zone: diff.data?.timeZone ?? zone })).data;
  const [first, second, workingDays] = await Promise.all([
    read(diff.data?.start ?? start),
    read(diff.data?.end ?? end),
    diff.data && countWorkingDays(diff.data, schedule),
  ]);
  return { readings: { start: first, end: second }, diff, working, workingDays, due };
}
