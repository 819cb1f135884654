import { readFileSync } from "node:fs";
import { StartupError } from "../database/errors";
import { packageFile } from "../database/package-files";
import { TimediffError } from "../base/errors";
import { type Command, UsageError } from "./command";

/** Each is loaded only when it runs, so that a small command starts at once. */
const COMMANDS = new Map<string, () => Promise<Command>>([
  ["serve", () => import("./serve.js")],
  ["diff", () => import("./diff.js")],
  ["import", () => import("./import.js")],
  ["export", () => import("./export.js")],
  ["token", () => import("./token.js")],
  ["migrate", () => import("./migrate.js")],
  ["dump", () => import("./dump.js")],
  ["restore", () => import("./restore.js")],
]);

function version(): string {
  return (JSON.parse(readFileSync(packageFile("package.json"), "utf8")) as { version: string }).version;
}

async function dispatch(name: string, args: string[]): Promise<void> {
  if (args[0] === "--version" || args[0] === "-v") return console.log(version());
  const command = await COMMANDS.get(name)!();
  if (args.includes("--help") || args.includes("-h")) return console.log(command.help);
  await command.run(args);
}

/** A refusal exits with 1, and wrong usage with 2. */
export async function runCommandLine(words: string[]): Promise<void> {
  const name = COMMANDS.has(words[0] ?? "") ? words[0] : undefined;
  try {
    await dispatch(name ?? "serve", words.slice(name ? 1 : 0));
  } catch (error) {
    if (error instanceof UsageError) {
      console.error(`timediff: ${error.message} See timediff ${name ? `${name} ` : ""}--help.`);
      process.exit(2);
    }
    const isRefusal = error instanceof StartupError || error instanceof TimediffError;
    console.error(isRefusal ? `timediff: ${error.message}` : error);
    process.exit(1);
  }
}
