/** Whose holidays are in doubt, and in which years. docs/holidays.md says how these lists are measured. */

export interface Caveat {
  readonly text: string;
  /** The years of which it is not true. */
  readonly soundYears: readonly number[];
}

interface Doubt {
  /** Null clears a part of the doubt that its country is in. */
  readonly reason: string | null;
  readonly soundYears?: readonly number[];
  /** Codes, between spaces. "IN-*" is the parts of IN. A part that is in no row is as its parent. */
  readonly regions: string;
}

const DECREED =
  "Days off, or weekend days worked in return, are announced year by year, and the data may lack them.";
const BY_THE_MOON =
  "Dates that depend on sighting the moon are estimates, and days announced around them may be missing.";
const DISPUTED = "Published lists disagree on some days off, so the data may lack some or have too many.";

const yearsFrom = (first: number, last: number): number[] =>
  Array.from({ length: last - first + 1 }, (_, index) => first + index);

// prettier-ignore
const DOUBTS: readonly Doubt[] = [
  // Corrected, as far as their dates are announced.
  { reason: DECREED, soundYears: yearsFrom(2025, 2027), regions: "CN KR RU SG TW" },
  { reason: BY_THE_MOON, soundYears: yearsFrom(2025, 2026), regions: "AE" },
  { reason: "Feasts are computed, and may be a day from the official calendar. Half days count as worked.",
    soundYears: yearsFrom(2017, 2032), regions: "TR" },
  { reason: "Festivals are announced year by year. The data has them for 2025 to 2027 only, and the moon can still move four in 2027.",
    soundYears: yearsFrom(2025, 2026), regions: "IN" },
  { reason: "The state's own list is incomplete, and may differ from the central government's, which is used.", regions: "IN-*" },
  { reason: "Local days off are announced year by year, and the data may lack them.", regions: "RU-*" },
  { reason: DISPUTED, regions: "BR-AC BR-AL BR-AP BR-CE BR-PB BR-PE BR-RN" },
  { reason: "It lacks the August holiday, and those of Scotland and Northern Ireland. Name a part, such as GB-ENG.", regions: "GB" },
  { reason: "It lacks the August holiday.", regions: "GB-ALD" },
  { reason: null, regions: "GB-*" },

  // Not corrected.
  { reason: DECREED, regions: "AR AZ BD BY ES HU IC ID KZ LK LV MY PH TH UZ VN" },
  { reason: BY_THE_MOON, regions: `AL BA BF BH BI BJ BN CC CF CI CM CX DJ DZ EG EH ER ET FJ GA GH GM GN GW GY IR KE KM LY MA ME MG MK
      ML MR MU MW NE NG PK RW SA SD SL SN SO SR SS TD TG TN TT TZ UG XK` },
  { reason: DISPUTED, regions: `AG AI AM AO AS AU AX BG BM BO-N BO-O BQ BW CA-MB CA-NT CA-NU CA-PE CA-YT CD CH CU CV DM EC FI FO
      FR-MF GD GG GI GL GP GQ GU HK HN HT IM KY LC LI MF MQ MS NA NI NL NZ-BOP NZ-GIS NZ-MWT NZ-TAS NZ-WKO
      PR SC SH ST SV SX SZ TC UA US-AR US-CO US-GA US-IL US-IN US-IA US-KS US-KY US-LA US-MA US-MI US-MN
      US-MS US-MO US-MT US-NM US-NC US-ND US-OK US-OR US-PA US-SC US-TN US-TX US-VT US-WA US-WI US-WY UY
      VA VC VE VG VI VU` },
  { reason: DISPUTED, soundYears: [2025], regions: "BS CR MC MD US-WV ZM" },
  { reason: DISPUTED, soundYears: [2025, 2026], regions: "CA DO GR KN NF RS SK US-CA US-UT" },
  { reason: DISPUTED, soundYears: [2025, 2027], regions: "US-FL US-VA" },
  { reason: DISPUTED, soundYears: [2026], regions: "AD-07 BB GE GT TO US-NJ ZW" },
  { reason: DISPUTED, soundYears: [2026, 2027], regions: "BO BZ CH-UR PF" },
  { reason: DISPUTED, soundYears: [2027], regions: "AD-03 PY US-AK US-HI" },
  { reason: null, regions: `AU-ACT AU-NSW AU-NT AU-SA AU-TAS AU-VIC AU-WA CA-BC CA-ON CH-ZH CH-BE CH-SZ CH-OW CH-NW CH-ZG CH-BS
      CH-BL CH-SH CH-AR CH-SG CH-GR CH-AG CH-TG CH-TI CH-VD CH-GE CH-JU` },
];

let byCode: Map<string, Doubt> | undefined;

function doubtOf(code: string): Doubt | undefined {
  byCode ??= new Map(DOUBTS.flatMap((doubt) => doubt.regions.split(/\s+/).map((each) => [each, doubt])));
  const parent = code.split("-").slice(0, -1).join("-");
  if (parent === "") return byCode.get(code);
  return byCode.get(code) ?? byCode.get(`${parent}-*`) ?? doubtOf(parent);
}

export function caveatOf(code: string): Caveat | undefined {
  const { reason, soundYears = [] } = doubtOf(code) ?? {};
  if (!reason) return undefined;
  if (soundYears.length === 0) return { text: reason, soundYears };
  const [first, last] = [soundYears[0]!, soundYears.at(-1)!];
  const isLongRun = soundYears.length > 2 && last - first + 1 === soundYears.length;
  const years = isLongRun ? `${first} to ${last}` : soundYears.join(" and ");
  return { text: `${reason} The dates are confirmed only for ${years}.`, soundYears };
}
