// Uses each part of the library that loads something on first use.
module.exports = ({ TimediffError, diff, holidays, occurrences, time }) => {
  const starts = (every) =>
    occurrences({ every, during: "2024-02", timeZone: "Europe/Berlin" }).map(({ start }) => start);
  const refusal = (call) => {
    try {
      return call();
    } catch (error) {
      return error instanceof TimediffError && error.message;
    }
  };
  return {
    zone: diff({ start: "9 March 2024 noon", end: "start+1d", timeZone: "America/New_York" }).hours,
    holidays: holidays({ region: "US", during: "2024-07" }).map(({ date }) => date),
    lunarHolidays: holidays({ region: "CN", during: "2024-09" }).map(({ date }) => date),
    cron: starts("0 9 15 * *"),
    rrule: starts("FREQ=MONTHLY;BYDAY=-1FR"),
    locale: time({ input: "2024-02-29" }).format({ pattern: "PPPP", locale: "de" }),
    suggestion: refusal(() => time({ input: "2024", timeZone: "Europe/Berln" })),
  };
};
