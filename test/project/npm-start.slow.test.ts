import { join } from "node:path";
import { scripts } from "../../package.json";
import { newDatabase, scratchFolder } from "../support/databases";
import { launch, start } from "../support/processes";

// Without its `prestart`, which could rebuild under the other tests.
const NPM_START = [
  "npm",
  "start",
  "--prefix",
  join(__dirname, "../.."),
  "--ignore-scripts",
  "--silent",
  "--",
];
const SHELL = { PATH: process.env.PATH!, npm_config_update_notifier: "false" };

test("flags reach the service, and so does a signal to npm", async () => {
  const { DATA_DIR } = await newDatabase("embedded");
  const settings = { ...SHELL, PORT: "overridden", DATA_DIR: scratchFolder() };
  const service = await start(settings, ["--port", "0", "--data-dir", DATA_DIR], NPM_START);
  expect(await service.stop("SIGTERM")).toBe(0);
  expect(service.output).toContain(DATA_DIR);
  expect(service.output).toContain("Stopped.");
});

test("a failed start runs once", async () => {
  const run = launch({ ...SHELL, PORT: "http" }, [], NPM_START);
  expect([await run.exited, run.output]).toEqual([
    1,
    "timediff: PORT must be a whole number from 0 to 65535.\n",
  ]);
});

test("split as Windows splits it, the script ends in the one command that starts the service", () => {
  expect(scripts.start.split(/\s*[&|]+\s*/)).toEqual([
    expect.not.stringContaining("node"),
    "node dist/main.js",
  ]);
});
