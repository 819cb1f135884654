/** Reads that arrive together and differ only in their values go to Postgres as one statement. Nothing is remembered. */
import { setImmediate as nextTurn } from "node:timers/promises";
import type { Database } from "./database";
import { PREPARED, type Sql, raw, sql } from "./sql";

const MOST_AT_ONCE = 8;

interface Batch {
  /** The values of each read. */
  readonly lists: unknown[][];
  readonly rows: Promise<{ answer: string }[]>;
}

/** Works the expression out once for each list of values. The limit tells the planner how few those are. */
function forEachOf({ strings: [first, ...others] }: Sql, lists: unknown[][]): Sql {
  const expression = first + others.map((piece, index) => `(given ->> ${index})${piece}`).join("");
  return sql`${PREPARED} SELECT ${raw(expression)} AS answer
    FROM (SELECT * FROM json_array_elements(${JSON.stringify(lists)}::text::json) WITH ORDINALITY
      LIMIT ${raw(`${MOST_AT_ONCE}`)}) AS asked (given, place) ORDER BY place`;
}

export class SharedReads {
  /** By the text of their expression. */
  private readonly gathering = new Map<string, Batch>();

  constructor(private readonly database: Database) {}

  /** The expression must suit PREPARED. Its values reach it as text, so it must cast those of other types. */
  async textOf(expression: Sql): Promise<string> {
    const text = expression.sql;
    let batch = this.gathering.get(text);
    if (!batch || batch.lists.length === MOST_AT_ONCE) {
      const lists: unknown[][] = [];
      const rows = nextTurn().then(() => {
        this.gathering.delete(text);
        return this.database.read<{ answer: string }>(forEachOf(expression, lists));
      });
      this.gathering.set(text, (batch = { lists, rows }));
    }
    const place = batch.lists.push(expression.values) - 1;
    return (await batch.rows)[place]!.answer;
  }
}
