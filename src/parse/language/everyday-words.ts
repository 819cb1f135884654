/** Words that people put in a date, and Intl does not. None of them changes what the date means. */
import { type Entry, type Meanings, learnWords } from "./learn-words";

interface Words {
  /** Before a day or a weekday. */
  opensDate?: string;
  joinsDate?: string;
  joinsClock?: string;
  /** After the hour: `14 h 30`, `14 Uhr`. */
  hour?: string;
  months?: Record<string, string>;
  /** A region whose months have other names, which the whole language knows. */
  monthsOf?: string;
}

const NORWEGIAN: Words = { opensDate: "den,på", joinsClock: "kl,klokka,klokken" };
const SERBO_CROATIAN: Words = {
  opensDate: "dana,u,дана,у",
  joinsDate: "godine,god,g,године,год",
  joinsClock: "u,у",
  hour: "sati,h,часова",
};

// prettier-ignore
const BY_LANGUAGE: Record<string, Words> = {
  af: { opensDate: "op", joinsClock: "om" },
  ar: { opensDate: "في,يوم,في يوم", joinsClock: "في,الساعة,عند الساعة", monthsOf: "ar-SY" },
  bg: { opensDate: "на,в", joinsDate: "година", joinsClock: "в", hour: "часа,ч" },
  bs: SERBO_CROATIAN,
  ca: { opensDate: "el,el dia,dia", joinsClock: "a les,a la", hour: "hores,h" },
  cs: { opensDate: "dne,v,ve", joinsDate: "roku", joinsClock: "v,ve", hour: "hodin,hod" },
  da: { opensDate: "den,d,på", joinsClock: "kl,klokken" },
  de: {
    opensDate: "am,den,dem,der", joinsClock: "um", hour: "Uhr",
    months: { Jänner: "January", Jän: "January", Feber: "February", Febr: "February", Mrz: "March", Maerz: "March" },
  },
  el: { opensDate: "στις,την,τη,το", joinsDate: "του", joinsClock: "στις,στη,ώρα" },
  es: {
    opensDate: "el,el día,día", joinsDate: "del", joinsClock: "a las,a la", hour: "horas,hrs,hs,h",
    months: { setiembre: "September", set: "September" },
  },
  et: { joinsDate: "a,aastal", joinsClock: "kell,kl" },
  fa: { opensDate: "در,روز", joinsClock: "ساعت,در ساعت" },
  fi: { joinsClock: "klo,kello" },
  fr: {
    opensDate: "le", joinsClock: "à", hour: "heures,heure,h",
    months: { fév: "February", juill: "July" },
  },
  gl: { opensDate: "o,o día", joinsClock: "ás,á", hour: "horas,h" },
  hr: SERBO_CROATIAN,
  hu: { hour: "órakor,óra" },
  id: { opensDate: "pada,tanggal,tgl,pada tanggal,hari,pada hari", joinsClock: "pukul,jam,pada pukul" },
  it: { opensDate: "il,il giorno,lì", joinsDate: "del", joinsClock: "alle,ore,alle ore" },
  ms: { opensDate: "pada,hari", joinsClock: "pukul,jam" },
  nb: NORWEGIAN,
  nl: { opensDate: "op", joinsClock: "om", hour: "uur,u" },
  nn: NORWEGIAN,
  no: NORWEGIAN,
  pl: { opensDate: "dnia,dn,w dniu,w,we", joinsDate: "r,roku,rok", joinsClock: "o,godz,godzina,o godz,o godzinie" },
  pt: { opensDate: "em,dia,no dia,em dia,na,no", joinsClock: "às,pelas", hour: "horas,hrs,hs,h" },
  ro: { opensDate: "pe,în,la,pe data de,la data de,în data de", joinsClock: "la,ora,la ora" },
  ru: { opensDate: "в,во", joinsDate: "г,года,год", joinsClock: "в" },
  sk: { opensDate: "dňa,v,vo", joinsDate: "roku", joinsClock: "o", hour: "hod" },
  sl: { opensDate: "dne,v", joinsDate: "leta", joinsClock: "ob", hour: "uri" },
  sr: SERBO_CROATIAN,
  sv: { opensDate: "den,på", joinsClock: "kl,klockan" },
  th: { opensDate: "วันที่", joinsClock: "เวลา,น" },
  tr: { joinsDate: "günü,tarihinde", joinsClock: "saat" },
  uk: { opensDate: "у,в", joinsDate: "р,року,рік", joinsClock: "о,об" },
  vi: { opensDate: "ngày,vào,vào ngày", joinsDate: "năm", joinsClock: "lúc,vào lúc", hour: "giờ,h" },
};

function wordsFor(locale: string): Words {
  return BY_LANGUAGE[new Intl.Locale(locale).language] ?? {};
}

export function everydayWords(locale: string): Entry[] {
  const { opensDate, joinsDate, joinsClock, hour, months = {}, monthsOf } = wordsFor(locale);
  const each = (words: string | undefined, meanings: Meanings): Entry[] =>
    words?.split(",").map((word) => [word, meanings]) ?? [];
  return [
    ...each(opensDate, { opensDate: true }),
    ...each(joinsDate, { joinsDate: true }),
    ...each(joinsClock, { joinsClock: true }),
    ...each(hour, { joinsClock: true }),
    ...(monthsOf ? learnWords(monthsOf).filter(([, { month }]) => month) : []),
    ...Object.entries(months).map(([word, month]): Entry => [word, { month }]),
  ];
}

/** Matches an hour with its word, and any minutes before or after the word. */
export function hourWithWord(locale: string): RegExp | undefined {
  const words = wordsFor(locale).hour?.replaceAll(",", "|");
  if (words === undefined) return undefined;
  return new RegExp(
    String.raw`(?<=^| )(\d\d?)(?:\.(\d\d))? ?(?:${words})(?!\p{L})\.?(?: ?(\d\d)(?=$|,| \D))?`,
    "iu",
  );
}
