/** Quick looks at a cell, which tell what a column holds. Reading the cell is the readers' job. */

const TIME_OF_DAY =
  /^\d\d?(?::\d\d(?::\d\d(?:[.,]\d+)?)?(?:\s*[ap]\.?m\.?)?|\s*[ap]\.?m\.?)(?:\s*(?:z|[+-][\d:]+|[a-z]{2,5}))?$/i;
/** With am or pm in another script: `5:00 م`, `오후 5:00`. */
const IN_OTHER_LANGUAGE = /^(?:[^\0-\xff]{1,6} ?\d\d?(?::\d\d){1,2}|\d\d?(?::\d\d){1,2}\s?[^\0-\xff]{1,6})$/;
const DATE =
  /\d{4}[-/.年]\s?\d\d?[-/.月]|\d[-/.]\s?\d\d?[-/.]\s?\d\d|\d\.?[ /-]?(?:de )?\p{L}{3,}\.?,?[ /-](?:de )?\d\d|\p{L}{3,}\.? \d\d?(?:st|nd|rd|th)?,? \d{4}|\d月 ?\d\d?日|^\d{8}(?:T|$)|^1\d{9}/u;

export function isTimeOfDay(cell: string): boolean {
  return TIME_OF_DAY.test(cell) || IN_OTHER_LANGUAGE.test(cell);
}

export function holdsDate(cell: string): boolean {
  return cell.length < 80 && DATE.test(cell);
}

/** What exports write where there is no value. */
export function isPlaceholder(cell: string): boolean {
  return cell.length <= 7 && /^(?:[_–—-]+|n\/a|null|\\N|none)$/i.test(cell);
}

export function isTotalLabel(cell: string): boolean {
  return /^(?:(?:grand |sub-? ?)?totals?|sum|gesamt|summe|totale?|totaal|итого|合計|合计)(?:$|\s*[:(]| (?:for|hours|time|duration)\b)/i.test(
    cell,
  );
}
