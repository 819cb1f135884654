import { execFileSync } from "node:child_process";
import { cpSync, readFileSync, readdirSync, rmSync, statSync, statfsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Database } from "../../src/database/database";
import { raw } from "../../src/database/sql";
import { until } from "../support/client";
import { newDatabase, scratchFolder } from "../support/databases";
import { MAIN, start } from "../support/processes";

const MB = 1024 * 1024;
const csvOf = (rows: number, round: number) =>
  `name,start,description\n${Array.from({ length: rows }, (_, index) => `row ${index},2024-01-01,round ${round}`).join("\n")}`;
const sizeOf = (folder: string) =>
  readdirSync(folder, { recursive: true }).reduce(
    (sum, file) => sum + (statSync(join(folder, String(file)), { throwIfNoEntry: false })?.size ?? 0),
    0,
  );

async function runIn(dataDir: string, statement: string) {
  const database = await Database.open({ dataDir });
  return database.write((client) => client.$queryRaw<any[]>(raw(statement))).finally(() => database.close());
}

test("pruning keeps up with writers that never pause", async () => {
  const settings = await newDatabase("embedded");
  // Without these the writers are several times faster, which is harder on the pruning.
  await runIn(settings.DATA_DIR, "DROP INDEX intervals_words_idx, intervals_span_idx, intervals_length_idx");
  const run = await start({ ...settings, HISTORY_DAYS: "0" });
  await run.api.import(csvOf(6000, 0));
  const written: number[] = [];
  const rewrite = async (writer: number) => {
    for (let round = 0; round < 10; round++) {
      await run.api.mutate(`updateIntervals(filter: { open: true }, input: { title: "${writer} ${round}" })`);
      written.push(Date.now());
    }
  };
  await Promise.all([0, 1, 2, 3].map(rewrite));
  await run.stop("SIGKILL");
  // An edit stays three seconds, and each statement of the pruning waits for the four writers.
  const young = written.filter((at) => at > written.at(-13)! - 4000).length;
  const [{ count }] = await runIn(settings.DATA_DIR, "SELECT count(*)::int FROM interval_revisions");
  expect(count).toBeLessThanOrEqual((young + 4) * 6000);
}, 240_000);

test("a commit is on the disk before it is acknowledged", async () => {
  const settings = await newDatabase("embedded");
  const trace = join(scratchFolder(), "trace");
  const command = [process.execPath, "--require", join(__dirname, "trace-disk.cjs"), MAIN];
  const { api } = await start({ ...settings, TRACE_FILE: trace }, [], command);
  const log = join(settings.DATA_DIR, "postgres", "pg_wal");
  for (const name of ["a", "b", "c"]) {
    writeFileSync(trace, "");
    await api.create({ name, start: "2024" });
    const calls = readFileSync(trace, "utf8").split("\n");
    const files = readdirSync(log).map((file) => String(statSync(join(log, file)).ino));
    const onLog = calls
      .map((line) => line.split(" "))
      .flatMap(([call, file]) => (files.includes(file) ? [call] : []));
    expect(onLog.join(" ")).toMatch(/writeSync fsyncSync$/);
  }
});

test("the folder stays level while the same rows are rewritten", async () => {
  const settings = await newDatabase("embedded");
  const { api } = await start({ ...settings, HISTORY_DAYS: "0" });
  const before = sizeOf(settings.DATA_DIR);
  for (let round = 0; round < 24; round++) expect((await api.import(csvOf(5000, round))).status).toBe(200);
  // With no upkeep, these rounds add about 170 MB.
  expect(sizeOf(settings.DATA_DIR) - before).toBeLessThan(70 * MB);
});

(process.env.TEST_SMALL_DISK ? describe : describe.skip)("on a small disk", () => {
  let disk: string;
  beforeEach(() =>
    execFileSync("mount", ["-t", "tmpfs", "-o", "size=200m", "tmpfs", (disk = scratchFolder())]),
  );
  afterEach(() => execFileSync("umount", ["--lazy", disk]));

  const fillLeaving = (bytes: number) => {
    const { bavail, bsize } = statfsSync(disk);
    writeFileSync(join(disk, "filler"), Buffer.alloc(bavail * bsize - bytes));
  };

  test.each([
    ["is full", 1 * MB, (api: any) => api.import(csvOf(20_000, 1))],
    ["fills during an import", 24 * MB, (api: any) => api.import(csvOf(100_000, 1))],
    [
      "fills inside one statement",
      21 * MB,
      (api: any) =>
        api.import(
          `name,start,description\n${Array.from({ length: 1000 }, (_, row) => `n${row},2024,${Array.from({ length: 5000 }, (_, at) => String.fromCodePoint(0x20000 + ((row * 7919 + at * at * 31) % 40_000))).join("")}`).join("\n")}`,
        ),
    ],
  ])("when it %s, a write is refused by name, and all is well once there is room", async (_, room, write) => {
    cpSync((await newDatabase("embedded")).DATA_DIR, disk, { recursive: true });
    const run = await start({ DATA_DIR: disk });
    const { api } = run;
    await api.create({ name: "before", start: "2024" });
    fillLeaving(room);
    expect(await write(api)).toMatchObject({
      status: 503,
      errors: [{ message: expect.stringContaining("disk is full") }],
    });
    if (room === MB) expect([(await api.fetch("/readyz")).status, await api.count()]).toEqual([503, 1]);
    await until(() => run.output.includes("disk is full"));
    rmSync(join(disk, "filler"));
    await until(async () => (await api.fetch("/readyz")).ok);
    await api.create({ name: "later", start: "2024" });
    expect(await api.list("name")).toEqual([{ name: "before" }, { name: "later" }]);
    expect(await run.stop("SIGTERM")).toBe(0);
  });
});
