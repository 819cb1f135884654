/** A caller's locale reaches Intl, which can abort the process. CI runs this on its oldest and its newest Node. */
import { QUICKEST, newDatabase } from "../support/databases";
import { LANGUAGES } from "../support/languages";
import { start } from "../support/processes";

const VARIANTS = [
  ...["gd", "th", "fa", "ja", "zh", "he"].flatMap((language) =>
    Intl.supportedValuesOf("calendar").map((calendar) => `${language}-u-ca-${calendar}`),
  ),
  ...Intl.supportedValuesOf("numberingSystem").map((digits) => `gd-u-nu-${digits}`),
  ..."gd-GB ksh-DE de-CH sr-Latn uz-Arab zh-Hant-HK ar-SA ja-Hira be-tarask en-u-hc-h24-fw-sat en-x-own".split(
    " ",
  ),
];

test("no language, calendar or kind of digits ends the service", async () => {
  expect(LANGUAGES.length).toBeGreaterThan(200);
  const { api } = await start(await newDatabase(QUICKEST));
  const query = `query ($locale: String!) {
    time(input: "3 March 2025 10:00", timeZone: "Europe/London", parse: { locale: $locale }) { instant }
    findTimes(text: "on 3 March 2025", parse: { locale: $locale }) { text }
    diff(start: "2024-01-01", end: "2025-03-04T05:06:07Z") { text(locale: $locale) relative(locale: $locale) }
  }`;
  const format = `query ($locale: String!) {
    time(input: "2025-12-30", timeZone: "Europe/London") { format(pattern: "PPPPpppp zzzz z", locale: $locale) }
  }`;
  for (const locale of [...LANGUAGES, ...VARIANTS]) {
    const { data, errors } = await api.reply(query, { locale });
    expect([locale, errors, data?.time.instant]).toEqual([locale, undefined, "2025-03-03T10:00:00Z"]);
    expect([undefined, "BAD_USER_INPUT"]).toContain(await api.code(format, { locale }));
    const file = await api.import("name,start\na,2025-03-04 10:00", `dryRun=true&locale=${locale}`);
    expect([locale, file.preview?.[0].start]).toEqual([locale, "2025-03-04T10:00:00Z"]);
  }
}, 300_000);
