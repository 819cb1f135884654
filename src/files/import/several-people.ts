/** A team's export that one person imports would become that person's own hours. */
import { type Scope, inWords } from "../../database/scope";
import { quote } from "../../base/errors";
import type { Row } from "../table";
import { PERSON } from "./header-words";
import type { Plan } from "./plan";
import type { Column } from "./sample";
import type { Warnings } from "./warnings";

export class SeveralPeople {
  /** Up to two values of each column that may say whose a row is, unless the scope checks it. */
  private readonly values = new Map<Column, Set<string>>();

  constructor(
    { sample, columns }: Plan,
    private readonly scope: Scope,
  ) {
    if (scope.isUnlimited) return;
    const checked = scope.own.flatMap(({ key }) => columns.attributes?.get(key) ?? []);
    const isLikeKey = ({ header }: Column): boolean =>
      scope.own.some(({ key }) => key.toLowerCase() === header.trim().toLowerCase());
    for (const column of sample.columns)
      if ((column.says(PERSON) || isLikeKey(column)) && !checked.includes(column))
        this.values.set(column, new Set());
  }

  add({ cells }: Row): void {
    for (const [{ place }, seen] of this.values)
      if (seen.size < 2 && cells[place]?.trim()) seen.add(cells[place].trim());
  }

  warn(warnings: Warnings): void {
    const [column, seen] = [...this.values].find(([, { size }]) => size > 1) ?? [];
    if (!column) return;
    warnings.add(
      "ALL_ROWS_YOURS",
      `The column ${quote(column.header)} has both ${[...seen!].map(quote).join(" and ")}, but every row is saved with ` +
        `${inWords(this.scope.own)}. If some rows are other people's, take them out of the file.`,
    );
  }
}
