#!/usr/bin/env node
import { readFileSync } from "node:fs";
import { setFlagsFromString } from "node:v8";
import type { Logger } from "pino";
import { StartupError } from "./database/errors";
import { packageFile } from "./database/package-files";
import { createLogger } from "./server/logging";
import type { Service } from "./server/service";
import { SETTING_HELP, hasKeys, readSettings } from "./server/settings";
import { systemClock } from "./time/clock";

/** Under the 30 seconds that Kubernetes and our Compose file allow. */
const SHUTDOWN_PATIENCE_MS = 25_000;

function help(): string {
  const settings = Object.entries(SETTING_HELP).map(([name, text]) => `  ${name.padEnd(23)}${text}`);
  return `Usage: timediff [serve | --help | --version]

Serves exact differences between times, and saved intervals, over GraphQL.

Settings come from the environment:
${settings.join("\n")}`;
}

function version(): string {
  return (JSON.parse(readFileSync(packageFile("package.json"), "utf8")) as { version: string }).version;
}

function stopOnSignals(service: Service, log: Logger): void {
  let isStopping = false;
  const stop = async (): Promise<void> => {
    // Ctrl-C under npm arrives twice: from the terminal, and passed on by npm.
    if (isStopping) return;
    isStopping = true;
    log.info("Stopping: finishing the requests in flight.");
    setTimeout(() => {
      log.error("Requests were still running after 25 seconds, and were cut off.");
      process.exit(1);
    }, SHUTDOWN_PATIENCE_MS);
    await service.stop();
    log.info("Stopped.");
    process.exit(0);
  };
  for (const signal of ["SIGTERM", "SIGINT"]) process.on(signal, () => void stop());
}

async function serve(): Promise<void> {
  const settings = readSettings(process.env);
  // On a large machine V8 lets garbage grow to several times the live heap before it collects.
  setFlagsFromString("--heap-growing-percent=30");
  const log = createLogger(settings);
  // Loaded only now, so that --help and a bad setting answer at once.
  const { startService } = await import("./server/service.js");
  const service = await startService(settings, systemClock, log);
  stopOnSignals(service, log);
  const access = hasKeys(settings) ? "a key is needed" : "no keys are set";
  const announcer = log.child({}, { level: "info" });
  announcer.info(`Data: ${service.database.location}`);
  announcer.info(
    `${settings.SANDBOX ? "API and Apollo Sandbox" : "API"}: ${service.url}/graphql (${access})`,
  );
  announcer.info(`Dashboard: ${service.url}/dashboard`);
}

async function main([command = "serve", ...rest]: string[]): Promise<void> {
  if ([command, ...rest].some((word) => word === "--help" || word === "-h")) return console.log(help());
  if (command === "--version" || command === "-v") return console.log(version());
  if (command === "serve" && rest.length === 0) return serve();
  throw new StartupError(
    `Unknown argument ${JSON.stringify(command === "serve" ? rest[0] : command)}. See timediff --help.`,
  );
}

main(process.argv.slice(2)).catch((error: unknown) => {
  console.error(error instanceof StartupError ? `timediff: ${error.message}` : error);
  process.exit(1);
});
