/** Where the package's holidays are wrong or missing. docs/holidays.md says how to renew this. */

export interface Correction {
  /** Each with its parts. */
  readonly regions: readonly string[];
  /** The first and the last, where there is one. */
  readonly years: readonly [first: number, last?: number];
  /** Names of holidays, the package's or an earlier row's, that are not kept. */
  readonly drop?: readonly string[];
  /** Names and their rules, in the package's grammar: "05-01 P5D" is five days from 1 May. */
  readonly add?: Readonly<Record<string, readonly string[]>>;
  /** Weekend dates that are worked, in a row of one year. */
  readonly makeUp?: readonly string[];
  /** An owner/name is on GitHub. A "copy" is the text as a public repository quotes it, and not the original. */
  readonly source: string;
  readonly checkedAgainst: string;
}

const VACANZA = "vacanza/holidays";
const HOLIDAY_CN = "NateScarlet/holiday-cn";
const XMLCALENDAR = "xmlcalendar/data";
const HOLIDAYS_KR = "hyunbinseo/holidays-kr";
const FERIADOS = "joaopbini/feriados-brasil";
const WORKALENDAR = "workalendar/workalendar";
const CANADA_HOLIDAYS = "pcraig3/hols";
const TAIWAN_CALENDAR = "880831ian/taiwan-calendar";

const TO_MONDAY = "if saturday,sunday then next monday";
const TO_MONDAY_OR_TUESDAY = "if saturday then next monday if sunday then next tuesday";
const TO_NEAREST_WEEKDAY = "if saturday then previous friday if sunday then next monday";
const MIDWEEK_TO_FRIDAY = "if tuesday,wednesday,thursday then next friday";

// prettier-ignore
export const CORRECTIONS: readonly Correction[] = [
  { regions: ["AE"], years: [2019],
    drop: ["Laylat al-Miʿraj", "First day of Ramadan"],
    add: { "Arafat Day": ["9 Dhu al-Hijjah"], "National Day": ["12-03"] },
    source: VACANZA, checkedAgainst: "Gulf News of 31 October 2019, on the Cabinet's list" },
  { regions: ["AE"], years: [2025, 2025],
    drop: ["Islamic New Year", "Birthday of Muhammad (Mawlid)", "National Day"],
    add: { "Islamic New Year": ["06-27"], "Birthday of Muhammad (Mawlid)": ["09-05"], "National Day": ["12-01 P2D"] },
    source: `Copies of press reports of the announcements; ${VACANZA} for Mawlid`,
    checkedAgainst: "A second report for 27 June, and another list for Mawlid. None for the move of National Day." },
  { regions: ["AE"], years: [2026, 2026],
    drop: ["Islamic New Year", "Birthday of Muhammad (Mawlid)"],
    add: { "End of Ramadan (Eid al-Fitr)": ["03-19"], "Islamic New Year": ["06-15"], "Birthday of Muhammad (Mawlid)": ["08-28"] },
    source: "A copy of the dates announced for the private sector", checkedAgainst: "Two other copies" },

  // The package ends these states' own 20 November where the national one begins, and so loses both.
  { regions: ["BR-AM", "BR-MT", "BR-RJ", "BR-SP"], years: [2024],
    add: { "Dia da Consciência Negra": ["11-20"] },
    source: `${VACANZA}, from Lei 14.759/2023`, checkedAgainst: FERIADOS },
  { regions: ["BR-AC"], years: [2009],
    drop: ["Dia do evangélico", "Alusivo ao Dia Internacional da Mulher", "Dia da Amazônia"],
    add: { "Dia do evangélico": [`01-23 ${MIDWEEK_TO_FRIDAY}`], "Dia Internacional da Mulher": [`03-08 ${MIDWEEK_TO_FRIDAY}`],
      "Dia da Amazônia": [`09-05 ${MIDWEEK_TO_FRIDAY}`], "Assinatura do Tratado de Petrópolis": [`11-17 ${MIDWEEK_TO_FRIDAY}`] },
    source: VACANZA, checkedAgainst: `${WORKALENDAR} and ${FERIADOS} for the dates. None for the move to Friday.` },
  { regions: ["BR-AL"], years: [2014], add: { "Dia do Evangélico": ["11-30"] },
    source: VACANZA, checkedAgainst: "Copies of Lei 7.530/2013's date" },
  { regions: ["BR-AP"], years: [2012], add: { "São Tiago": ["07-25"] }, source: VACANZA, checkedAgainst: WORKALENDAR },
  { regions: ["BR-CE"], years: [1996], add: { "São José": ["03-19"] }, source: VACANZA, checkedAgainst: WORKALENDAR },
  { regions: ["BR-PB"], years: [2026], drop: ["Homenagem à memória do ex-presidente João Pessoa"],
    source: VACANZA, checkedAgainst: FERIADOS },
  { regions: ["BR-PE"], years: [2018],
    drop: ["Revolução Pernambucana de 1817"], add: { "Revolução Pernambucana de 1817": ["03-06"] },
    source: `${VACANZA}, from Lei 16.059/2017`, checkedAgainst: FERIADOS },
  { regions: ["BR-PR"], years: [2014], drop: ["Emancipação política do estado do Paraná"],
    source: `${VACANZA}, from Lei 18.384/2014`, checkedAgainst: FERIADOS },

  { regions: ["CA-BC"], years: [1970],
    add: { "New Year’s Day": [`01-01 ${TO_MONDAY}`], "Canada Day": ["07-01 if sunday then next monday"], "Christmas Day": [`12-25 ${TO_MONDAY}`] },
    source: CANADA_HOLIDAYS, checkedAgainst: VACANZA },
  { regions: ["CA-BC"], years: [2023], add: { "National Day for Truth and Reconciliation": [`09-30 and ${TO_MONDAY}`] },
    source: CANADA_HOLIDAYS, checkedAgainst: VACANZA },
  { regions: ["CA-ON"], years: [1970], drop: ["Easter Monday"],
    add: { "New Year’s Day": [`01-01 ${TO_MONDAY}`], "Christmas Day": [`12-25 ${TO_MONDAY_OR_TUESDAY}`], "Boxing Day": [`12-26 ${TO_MONDAY_OR_TUESDAY}`] },
    source: CANADA_HOLIDAYS, checkedAgainst: VACANZA },

  // Only children have the day off.
  { regions: ["CN"], years: [1970], drop: ["Children’s Day"], source: HOLIDAY_CN, checkedAgainst: VACANZA },
  { regions: ["CN"], years: [2025, 2025],
    add: { "Spring Festival": ["01-28 P8D"], "Qingming Festival": ["04-04 P3D"], "Labour Day": ["05-01 P5D"],
      "Dragon Boat Festival": ["05-31 P3D"], "National Day": ["10-01 P8D"] },
    makeUp: ["01-26", "02-08", "04-27", "09-28", "10-11"],
    source: `${HOLIDAY_CN}, from the State Council's notice`, checkedAgainst: VACANZA },
  { regions: ["CN"], years: [2026, 2026],
    add: { "New Year’s Day": ["01-01 P3D"], "Spring Festival": ["02-15 P9D"], "Qingming Festival": ["04-04 P3D"], "Labour Day": ["05-01 P5D"],
      "Dragon Boat Festival": ["06-19 P3D"], "Mid-Autumn Festival": ["09-25 P3D"], "National Day": ["10-01 P7D"] },
    makeUp: ["01-04", "02-14", "02-28", "05-09", "09-20", "10-10"],
    source: `${HOLIDAY_CN}, from the State Council's notice`, checkedAgainst: VACANZA },
  { regions: ["CN"], years: [2027, 2027],
    add: { "New Year’s Day": ["01-01 P3D"], "Spring Festival": ["02-05 P9D"], "Qingming Festival": ["04-03 P3D"],
      "Labour Day": ["05-01 P5D"], "National Day": ["10-01 P7D"] },
    makeUp: ["01-31", "02-14", "05-08", "09-26", "10-09"],
    source: "A copy of the State Council's notice of 5 November 2026", checkedAgainst: "Two other copies" },

  { regions: ["GB-SCT"], years: [2026, 2026], add: { "World Cup bank holiday": ["06-15"] },
    source: VACANZA, checkedAgainst: "Copies of gov.uk's list" },

  // The central government's gazetted holidays, as kept in Delhi.
  { regions: ["IN"], years: [2025, 2025],
    add: { "Maha Shivaratri": ["02-26"], Holi: ["03-14"], "Eid al-Fitr": ["03-31"], "Mahavir Jayanti": ["04-10"], "Buddha Purnima": ["05-12"],
      "Eid al-Adha": ["06-07"], Muharram: ["07-06"], Janmashtami: ["08-16"], "Milad-un-Nabi": ["09-05"], Dussehra: ["10-02"],
      Diwali: ["10-20"], "Guru Nanak Jayanti": ["11-05"] },
    source: VACANZA, checkedAgainst: "spatie/holidays; gerrymanoim/exchange_calendars for Maha Shivaratri" },
  // Eid al-Adha was gazetted for 27 May, and moved a week before.
  { regions: ["IN"], years: [2026, 2026],
    add: { Holi: ["03-04"], "Eid al-Fitr": ["03-21"], "Ram Navami": ["03-26"], "Mahavir Jayanti": ["03-31"], "Buddha Purnima": ["05-01"],
      "Eid al-Adha": ["05-28"], Muharram: ["06-26"], "Milad-un-Nabi": ["08-26"], Janmashtami: ["09-04"], Dussehra: ["10-20"],
      Diwali: ["11-08"], "Guru Nanak Jayanti": ["11-24"] },
    source: "Copies of the Department of Personnel's memoranda of 3 July 2025 and 22 May 2026",
    checkedAgainst: `${VACANZA}; spatie/holidays for Eid al-Adha` },
  { regions: ["IN"], years: [2027, 2027],
    add: { "Eid al-Fitr": ["03-10"], Holi: ["03-23"], "Ram Navami": ["04-15"], "Mahavir Jayanti": ["04-19"], "Eid al-Adha": ["05-17"],
      "Buddha Purnima": ["05-20"], Muharram: ["06-16"], "Milad-un-Nabi": ["08-15"], Janmashtami: ["08-25"], Dussehra: ["10-09"],
      Diwali: ["10-29"], "Guru Nanak Jayanti": ["11-14"] },
    source: "A copy of the Department of Personnel's memorandum of 16 July 2026", checkedAgainst: "Another copy" },

  { regions: ["KR"], years: [2025, 2025], add: { "Temporary holiday": ["01-27"], "Presidential election": ["06-03"] },
    source: HOLIDAYS_KR, checkedAgainst: VACANZA },
  { regions: ["KR"], years: [2026, 2026], add: { "Local elections": ["06-03"] }, source: HOLIDAYS_KR, checkedAgainst: VACANZA },
  { regions: ["KR"], years: [2026], add: { "Labour Day": [`05-01 and ${TO_MONDAY}`] },
    source: HOLIDAYS_KR, checkedAgainst: "Copies of the list for 2027" },

  { regions: ["RU"], years: [2025, 2025],
    add: { "Day off (transferred)": ["05-02", "05-08", "06-13", "11-03", "12-31"] }, makeUp: ["11-01"],
    source: XMLCALENDAR, checkedAgainst: VACANZA },
  { regions: ["RU"], years: [2026, 2026], add: { "Day off (transferred)": ["01-09", "05-11", "12-31"] },
    source: XMLCALENDAR, checkedAgainst: "Copies of decree 1466 of 24 September 2025" },
  { regions: ["RU"], years: [2027, 2027],
    add: { "Day off (transferred)": ["02-22", "05-03", "05-10", "06-14", "11-05", "12-31"] }, makeUp: ["02-20"],
    source: "A copy of decree 1187 of 17 September 2026", checkedAgainst: "Two other copies" },

  { regions: ["SG"], years: [2025, 2025], add: { "Polling Day": ["05-03"] }, source: VACANZA, checkedAgainst: "Copies of the year's list" },
  { regions: ["SG"], years: [2027, 2027], drop: ["Hari Raya Puasa", "Hari Raya Haji"],
    add: { "Hari Raya Puasa": ["03-10"], "Hari Raya Haji": ["05-17"], "Vesak Day": ["05-20"] },
    source: `${VACANZA}, from the Ministry of Manpower`, checkedAgainst: "nager/Nager.Date" },

  // The calendar of government offices.
  { regions: ["TW"], years: [2025],
    add: { "Teachers’ Day": [`09-28 and ${TO_NEAREST_WEEKDAY}`], "Taiwan Retrocession Day": [`10-25 and ${TO_NEAREST_WEEKDAY}`],
      "Constitution Day": [`12-25 and ${TO_NEAREST_WEEKDAY}`] },
    source: VACANZA, checkedAgainst: TAIWAN_CALENDAR },
  { regions: ["TW"], years: [2026], add: { "Labour Day": [`05-01 and ${TO_NEAREST_WEEKDAY}`] },
    source: VACANZA, checkedAgainst: TAIWAN_CALENDAR },
  { regions: ["TW"], years: [2025, 2025],
    add: { "Chinese New Year Holiday": ["01-27"], "Children’s Day": ["04-03"], "Dragon Boat Festival": ["05-30"] }, makeUp: ["02-08"],
    source: TAIWAN_CALENDAR, checkedAgainst: VACANZA },
  { regions: ["TW"], years: [2026, 2026],
    add: { "Chinese New Year Holiday": ["02-15"], "Peace Memorial Day": ["02-27"], "Children’s Day": ["04-03"],
      "National Day / Double Tenth Day": ["10-09"] },
    source: TAIWAN_CALENDAR, checkedAgainst: VACANZA },
  { regions: ["TW"], years: [2027, 2027], add: { "Chinese New Year Holiday": ["02-04"], "Children’s Day": ["04-06"] },
    source: "A copy of the government's office calendar for 2027", checkedAgainst: VACANZA },
];
