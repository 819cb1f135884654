import { type Sql, raw } from "../../database/sql";

/** The columns that rows are grouped by, as `key_0, key_1,` and in the clauses that name them. There may be none. */
export interface Keys {
  readonly names: readonly string[];
  readonly columns: Sql;
  readonly groupBy: Sql;
  readonly partition: Sql;
}

export function keysOf(...names: string[]): Keys {
  const list = names.join(", ");
  return {
    names,
    columns: raw(list && `${list},`),
    groupBy: raw(`GROUP BY ${list || "()"}`),
    partition: raw(list && `PARTITION BY ${list}`),
  };
}
