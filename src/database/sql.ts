/** Prisma's tagged SQL. Every value in a template becomes a parameter. */
import { Prisma } from "./generated/client";

export type Sql = Prisma.Sql;
export const { sql, join, raw } = Prisma;
