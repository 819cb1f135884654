import { Database } from "../../src/database/database";

/** Counts the snapshots that reports take, and their statements. `before` runs ahead of each, with its number. */
export function watchReports(before?: (number: number, text: string) => unknown) {
  const seen = { snapshots: 0, statements: 0 };
  const read: any = Database.prototype.read;
  const see = async (statement: any) => (
    seen.statements++,
    await before?.(seen.statements, statement.sql),
    statement
  );
  jest.spyOn(Database.prototype, "read").mockImplementation(async function (
    this: Database,
    what: any,
    options,
  ) {
    if (!options?.isLong) return read.call(this, what, options);
    seen.snapshots++;
    const watched = (client: any) =>
      what({ $queryRaw: async (statement: any) => client.$queryRaw(await see(statement)) });
    return read.call(this, typeof what === "function" ? watched : await see(what), options);
  });
  return seen;
}
