import type { JSX } from "preact";
import type { Parameters } from "../api/files";
import { Field } from "../shell/field";

const MEANINGS = {
  title: "Title",
  start: "Start",
  end: "End",
  duration: "Duration",
  tags: "Tags",
  description: "Description",
  timeZone: "Time zone",
  name: "Name, the unique key",
  attributes: "Attribute",
  "": "Leave out",
};
const FIELDS = Object.keys(MEANINGS).filter((meaning) => meaning !== "" && meaning !== "attributes");
/** A start or an end may be a date and a time. */
const MOST: Record<string, number> = { start: 2, end: 2, tags: Infinity, attributes: Infinity };

interface Props {
  headers: string[];
  columns: Record<string, string[]>;
  onChange: (parameters: Parameters) => void;
}

export function ColumnMenus({ headers, columns, onChange }: Props): JSX.Element {
  const meaningOf = (header: string): string =>
    [...FIELDS.filter((field) => field !== "title" || columns.title?.[0] === header), "attributes"].find(
      (field) => columns[field]?.includes(header),
    ) ?? "";
  // Once one column is set by hand, all are stated, so that none of the others shifts.
  const set = (header: string, meaning: string): void => {
    const others = (field: string): string[] =>
      (columns[field] ?? []).filter(
        (each) => each !== header && (headers.includes(each) || /^#\d+$/.test(each)),
      );
    const stated = (field: string): string[] => {
      const room = MOST[field] ?? 1;
      if (field !== meaning) return field === "description" ? others(field).slice(0, 1) : others(field);
      return field === "title" ? [header, ...others(field)] : [...others(field).slice(0, room - 1), header];
    };
    const orNone = (list: string[], none: string): string[] => (list.length > 0 ? list : [none]);
    onChange({
      ...Object.fromEntries(FIELDS.map((field) => [`column.${field}`, orNone(stated(field), "")])),
      attributes: orNone(stated("attributes"), "none"),
      ...(columns.pairs && { pairs: columns.pairs.includes(header) ? "FIRST" : "ALL" }),
    });
  };
  return (
    <fieldset class="menus">
      <legend>What each column holds</legend>
      {[...new Set(headers)]
        .filter(
          (header) =>
            !header.startsWith("attribute:") &&
            (!columns.pairs?.includes(header) || meaningOf(header) !== ""),
        )
        .map((header) => (
          <Field
            key={header}
            label={header}
            choices={MEANINGS}
            value={meaningOf(header)}
            onChange={(meaning) => set(header, meaning)}
          />
        ))}
    </fieldset>
  );
}
