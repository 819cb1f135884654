import { type ParseArgsConfig, parseArgs } from "node:util";

/** A subcommand's module. */
export interface Command {
  readonly help: string;
  run(args: string[]): Promise<void> | void;
}

/** The words on the command line are wrong, as against what they ask for being refused. */
export class UsageError extends Error {}

type Options = NonNullable<ParseArgsConfig["options"]>;
type Parsed<Flags extends Options> = ReturnType<typeof parseArgs<{ options: Flags; allowPositionals: true }>>;

export function readArguments<const Flags extends Options>(
  args: string[],
  options: Flags,
  mostWords = 0,
): Parsed<Flags> {
  let parsed: Parsed<Flags>;
  try {
    parsed = parseArgs({ args, options, allowPositionals: true });
  } catch (error) {
    throw new UsageError((error as Error).message.replace(/\.?(?: To specify .*)?$/s, "."));
  }
  const extra = parsed.positionals[mostWords];
  if (extra !== undefined) throw new UsageError(`Unexpected argument ${JSON.stringify(extra)}.`);
  return parsed;
}
