import { ApiError, request } from "./client";

export interface Calculation {
  /** How each box was read, where it could be. */
  readings: { start?: string; end?: string };
  error?: ApiError;
  diff?: {
    text: string;
    iso: string;
    start: string;
    end: string;
    timeZone: string;
    days: number;
    hours: number;
    businessDays: number;
  };
}

async function describe(input: string, zone: string | null): Promise<string | undefined> {
  const query = `query Read($input: TimeInput!, $zone: String) {
    time(input: $input, timeZone: $zone) { format(pattern: "EEEE d MMMM yyyy, HH:mm:ss (O)") }
  }`;
  // The diff's own error says what is wrong with a box.
  return request<{ time: { format: string } }>(query, { input, zone }).then(
    ({ time }) => time.format,
    () => undefined,
  );
}

export async function calculate(start: string, end: string, zone: string | null): Promise<Calculation> {
  const query = `query Calculate($start: TimeInput!, $end: TimeInput!, $zone: String) {
    diff(start: $start, end: $end, timeZone: $zone, reversed: SIGNED, running: true) {
      text(maxUnits: 5) iso start end timeZone days: total(unit: DAYS) hours: total(unit: HOURS) businessDays
    }
  }`;
  const outcome = await request<Pick<Calculation, "diff">>(query, { start, end, zone }).catch(
    (error: ApiError) => error,
  );
  const diff = outcome instanceof ApiError ? undefined : outcome.diff;
  const [first, second] = await Promise.all([
    describe(diff?.start ?? start, diff?.timeZone ?? zone),
    describe(diff?.end ?? end, diff?.timeZone ?? zone),
  ]);
  return {
    readings: { start: first, end: second },
    diff,
    error: outcome instanceof ApiError ? outcome : undefined,
  };
}

export async function loadZones(): Promise<string[]> {
  return (await request<{ timeZones: string[] }>("query Zones { timeZones }")).timeZones;
}
