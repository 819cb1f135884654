/** A part of a statement that cannot be written until the database has been asked something. */
import { type Sql, sql, withValues } from "./sql";

export type Read = <Row>(statement: Sql) => Promise<Row[]>;

class Deferred {
  readonly written = new WeakMap<Read, Sql>();

  constructor(readonly write: (read: Read) => Promise<Sql>) {}
}

/** It is written once for each transaction, just before the first statement that holds it. */
export function deferred(write: (read: Read) => Promise<Sql>): Sql {
  return sql`${new Deferred(write)}`;
}

export const hasDeferred = ({ values }: Sql): boolean => values.some((value) => value instanceof Deferred);

/** With every deferred part written in. */
export async function settled(statement: Sql, read: Read): Promise<Sql> {
  const values: unknown[] = [];
  for (const value of statement.values) {
    if (value instanceof Deferred && !value.written.has(read))
      value.written.set(read, await settled(await value.write(read), read));
    values.push(value instanceof Deferred ? value.written.get(read) : value);
  }
  return withValues(statement, values);
}
