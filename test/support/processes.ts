import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { Api, closeSockets, until } from "./client";

export const MAIN = join(__dirname, "../../dist/main.js");

const running = new Set<ChildProcess>();

afterEach(async () => {
  await closeSockets();
  await Promise.all([...running].map((child) => (child.kill("SIGKILL"), once(child, "close"))));
});

/** The built command, as a process of its own. */
export function launch(
  settings: Record<string, string>,
  args: string[] = [],
  command = [process.execPath, MAIN],
) {
  const child = spawn(command[0], [...command.slice(1), ...args], {
    env: { TZ: process.env.TZ, PORT: "0", ...settings },
  });
  running.add(child);
  const exited = once(child, "close").then(([code]) => (running.delete(child), code));
  const run = { child, output: "", exited, stop: (signal: NodeJS.Signals) => (child.kill(signal), exited) };
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (run.output += text));
  return run;
}

export async function start(settings: Record<string, string>, args?: string[], command?: string[]) {
  const run = launch(settings, args, command);
  await until(() => run.output.includes("/dashboard") || run.child.exitCode !== null);
  const url = /(http:\S+)\/dashboard/.exec(run.output)?.[1];
  if (!url) throw new Error(`It did not start: ${run.output}`);
  return Object.assign(run, { api: new Api(url) });
}

export async function refusalOf(settings: Record<string, string>, args?: string[]) {
  const run = launch(settings, args);
  expect(await run.exited).toBe(1);
  expect(run.output).not.toMatch(/\n\s+at /);
  return run.output;
}
