/** What a header's words say of its column. No program's export is known here by name. */
import type { DurationUnit, Field } from "./options";

export function keyOf(header: string): string {
  return header.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");
}

/** `leaseStart`, `lease_start` and `Lease Start` are all "lease start". */
export function wordsOf(header: string): string {
  const spaced = header
    .slice(0, 200)
    .normalize("NFKC")
    .replace(/(?<=\p{Ll})(?=\p{Lu})/gu, " ")
    .toLowerCase();
  return spaced
    .normalize("NFD")
    .replace(/(?<=[a-z])\p{M}/gu, "")
    .normalize("NFC")
    .replace(/[^\p{L}\p{N}]+/gu, " ")
    .trim();
}

const PLAIN_START = "(?:start|starts|started|starting|begin|begins|from)";
const PLAIN_END = "(?:end|ends|ended|ending|finish|finished|stop|stopped|to|until)";
const WHEN = "(?:at|on|date|day|time|datetime|dateandtime|timestamp)";

/** Headers that are a field's name and nothing else. The second of each counts only if no column has the first. */
const PLAIN_NAMES: Partial<Record<Field, RegExp[]>> = {
  name: [/^name$/, /^(?:title|interval|intervalname|subject)$/],
  start: [new RegExp(`^start${WHEN}?$`), new RegExp(`^(?:${PLAIN_START}${WHEN}?|${WHEN}${PLAIN_START})$`)],
  end: [new RegExp(`^end${WHEN}?$`), new RegExp(`^(?:${PLAIN_END}${WHEN}?|${WHEN}${PLAIN_END})$`)],
  timeZone: [/^timezone$/, /^(?:zone|tz)$/],
  tags: [/^tags$/, /^(?:tag|labels)$/],
  description: [/^description$/, /^desc$/],
};

export function plainPlaces(keys: readonly string[], field: Field): number[] {
  const found = (PLAIN_NAMES[field] ?? []).map((pattern) =>
    keys.flatMap((key, place) => (pattern.test(key) ? [place] : [])),
  );
  return found.find((places) => places.length > 0) ?? [];
}

/** It has a name and a start under their plain names. */
export function isPlainHeader(cells: readonly string[]): boolean {
  const keys = cells.map(keyOf);
  return plainPlaces(keys, "name").length > 0 && plainPlaces(keys, "start").length > 0;
}

const anyOf = (words: string): RegExp => new RegExp(`(?:^| )(?:${words})(?: |$)`);
const wholly = (words: string): RegExp => new RegExp(`^(?:${words})$`);

const JOINED = "(?:date|time|datum|zeit|zeitpunkt|tijd)?";
export const STARTS = anyOf(
  `(?:start|begin|beginn)${JOINED}|starts|started|starting|begins|began|dtstart|from|since|(?:check|clock|punch|sign|log|time|move)(?:ed)? ?in|^in(?: time)?$|pick ?up(?: date| time| datetime)*|` +
    "commence(?:d|ment)?|admi(?:tted|ssion|t)|hired?|onset|von|anfang|debut|inicio|inizio|desde|начало|開始.*|开始.*",
);
export const ENDS = anyOf(
  `(?:end|stop|finish)${JOINED}|ends|ended|ending|finished|stopped|dtend|to|until|till|through|thru|(?:check|clock|punch|sign|log|time|move)(?:ed)? ?out|^out(?: time)?$|drop ?off(?: date| time| datetime)*|` +
    "expir(?:y|es|ed|ation)|discharged?|terminat(?:ed|ion)|return(?:ed)?|ende|bis|fin|fine|fim|hasta|einde?|конец|окончание|終了.*|结束.*",
);
/** A stay runs from arrival to departure, and a journey the other way. The columns come in that order. */
export const TRAVELS = anyOf("arriv(?:al|e|es|ed)|depart(?:ure|s|ed)?");
export const CREATED = anyOf(
  "created|creation|opened|open|reported|triggered|detected|submitted|raised|issued",
);
export const CLOSED = anyOf(
  "resolved|resolution|closed|close|completed|completion|done|fixed|recovered|restored",
);
export const DUE = anyOf("due|deadline|duedate");
export const DATE = wholly(
  "(?:(?:work|entry|spent|log|shift|activity|event|booking|local) )?(?:date|day|datum|tag|fecha|data|дата|日付|日期)(?: local| utc)?|spent (?:at|on)",
);
export const MOMENT = wholly(
  "(?:event |log |local )?(?:time|timestamp|time stamp|datetime|date time|date and time|when|ts|uhrzeit|heure|hora)(?: utc| local)?",
);

/** Best first. */
export const DURATIONS = [
  anyOf(
    "duration|dur|dauer|duree|duracion|duracao|durata|duur|elapsed|length|(?:time|hours) ?(?:spent|logged|tracked|worked)|(?:spent|logged|tracked|worked) (?:time|hours)|downtime|runtime",
  ),
  wholly(
    "(?:total |decimal )?(?:time|hours|hrs|minutes|mins|seconds|secs|milliseconds|days|nights|stunden|heures|horas)(?: decimal| h| hours| minutes| seconds| total)?",
  ),
];
export const NOT_A_LENGTH = anyOf(
  "estimated?|remaining|planned|budget(?:ed)?|billable|rate|break|pause|overtime|original",
);
export const NOT_A_TIME = anyOf(
  "id|by|station|location|place|city|address|name|lat|lng|latitude|longitude|zone|timezone|reminder",
);

const NAMED = "(?: name| title| type)?";
/** Best first. */
export const TITLES = [
  wholly("title|titel|titre|titulo"),
  wholly(
    `(?:(?:issue|event|ticket|incident|entry) )?(?:summary|subject|title)|name|interval(?: name)?|event${NAMED}|betreff`,
  ),
  wholly(
    "(?:work |entry |task |time entry )?description|desc|beschreibung|descripcion|descricao|descrizione|omschrijving",
  ),
  wholly(`task${NAMED}|aufgabe|tache|tarea`),
  wholly(`activity${NAMED}|tatigkeit|activite|actividad`),
  wholly(`project${NAMED}|projekt|projet|proyecto|projeto|progetto`),
];
/** These titles also say what an entry belongs to, so they stay as attributes. */
export const FIRST_GROUPING_TITLE = 3;
export const DESCRIPTIONS = [
  TITLES[2]!,
  wholly("notes?|comments?|details|remarks?|memo|annotation|notiz|kommentar|bemerkung"),
];
export const TAGS = wholly("tags?|labels?|categories|keywords|etiquettes|etiquetas");
export const ZONE = wholly("(?:time ?zone|tz)(?: id| name)?|zeitzone");

// These two are part of how an entry's name is made, so a change to them imports old entries again.
export const ID =
  /^(?!(?:user|project|client|customer|parent|author|account|employee|person|assignee) )(?:.+ )?(?:id|uid|uuid|key|number)$/;
export const PERSON = wholly(
  "(?:user|author|member|team member|person|employee|worker|staff|mitarbeiter|benutzer)(?: ?name| id)?|(?:user )?e ?mail|full name|first name|last name",
);

export function hasStartWord(header: string): boolean {
  const words = wordsOf(header);
  return (
    words.split(" ").length <= 5 &&
    [STARTS, TRAVELS, CREATED, DATE, MOMENT].some((pattern) => pattern.test(words))
  );
}

const UNITS: [DurationUnit | "DAYS", RegExp][] = [
  ["MILLISECONDS", anyOf("ms|millis|milliseconds?")],
  ["SECONDS", anyOf("s|secs?|seconds?|sekunden")],
  ["MINUTES", anyOf("mins?|minutes?|minuten")],
  ["HOURS", anyOf("h|hrs?|hours?|decimal|stunden|std|heures|horas")],
  ["DAYS", anyOf("days?|nights?|tage")],
];

export function unitIn(header: string): DurationUnit | "DAYS" | undefined {
  const found = UNITS.filter(([, pattern]) => pattern.test(wordsOf(header)));
  return found.length === 1 ? found[0]![0] : undefined;
}
