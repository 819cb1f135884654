/** Quick looks at a cell, which tell what a column holds. Reading the cell is the readers' job. */
import { withPlainDigits } from "../../parse/language/digits";

const TIME_OF_DAY =
  /^\d\d?(?::\d\d(?::\d\d(?:[.,]\d+)?)?(?:\s*[ap]\.?m\.?)?|\s*[ap]\.?m\.?)(?:\s*(?:z|[+-][\d:]+|[a-z]{2,5}))?$/i;
const DATE =
  /\d{4}[-/.年]\s?\d\d?[-/.月]|\d[-/.]\s?\d\d?[-/.]\s?\d\d|\d\.?[ /-]?(?:de )?\p{L}{3,}\.?,?[ /-](?:de )?\d\d|\p{L}{3,}\.? \d\d?(?:st|nd|rd|th)?,? \d{4}|\d月 ?\d\d?日|^\d{8}(?:T|$)|^1\d{9}/u;

export function isTimeOfDay(cell: string): boolean {
  return cell.length < 80 && TIME_OF_DAY.test(withPlainDigits(cell));
}

export function holdsDate(cell: string): boolean {
  return cell.length < 80 && DATE.test(withPlainDigits(cell));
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
