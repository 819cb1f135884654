/** Installs the packed package into a copy of `consumer`, and uses it there. */
import { execFile } from "node:child_process";
import { cpSync, existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { build } from "esbuild";
import { name, version } from "../../package.json";
import { describeOnBoth, newDatabase, scratchFolder } from "../support/databases";
import { start } from "../support/processes";
import answers from "./consumer/answers.json";

const ROOT = join(__dirname, "../..");

const DEPENDENCIES = {
  [name]: `file:${name}-${version}.tgz`,
  // Older than ours, yet new enough for our dependencies, which npm would rather pair with these.
  "@electric-sql/pglite": "0.3.16",
  "date-fns": "3.6.0",
  graphql: "16.12.0",
  pg: "8.20.0",
  ws: "8.18.0",
};

const project = scratchFolder();
/** The last release that cannot require an ES module. */
const OLD_NODE = process.env.TEST_NODE_22_11!;
const COMMAND = join(project, "node_modules/.bin/timediff");

async function run(program: string, args: string[], cwd = project) {
  const failed = (error: any) => Promise.reject(new Error(`${error.message}\n${error.stdout}`));
  return (await promisify(execFile)(program, args, { cwd }).catch(failed)).stdout.trim();
}

const tool = (path: string, ...args: string[]) =>
  run(process.execPath, [join(ROOT, "node_modules", path), ...args]);

(process.env.TEST_REGISTRY && OLD_NODE ? describe : describe.skip)("installed in another project", () => {
  beforeAll(async () => {
    cpSync(join(__dirname, "consumer"), project, { recursive: true });
    writeFileSync(join(project, "package.json"), JSON.stringify({ dependencies: DEPENDENCIES }));
    await run("npm", ["pack", "--ignore-scripts", "--silent", "--pack-destination", project], ROOT);
    await run("npm", ["install", "--no-audit", "--no-fund"]);
  }, 300_000);

  test("every dependency is there, in a version that is allowed", async () => {
    expect(JSON.parse(await run("npm", ["ls", "--all", "--json"])).problems).toBeUndefined();
  });

  test("no package that the build copies from is installed whole, not even as a peer", () => {
    const copied = ["@prisma/client", "astronomia", "date-holidays", "pino-pretty", "windows-iana", "zod"];
    expect(copied.filter((name) => existsSync(join(project, "node_modules", name)))).toEqual([]);
  });

  describe.each(["by-require.cjs", "by-import.mjs"])("the library, %s", (entry) => {
    test.each([
      ["this Node", process.execPath, []],
      ["Node 22.11", OLD_NODE, []],
      ["a Node that takes the bundlers' entry", process.execPath, ["--no-addons"]],
    ])("answers on %s", async (_, node, flags) => {
      expect(JSON.parse(await run(node, [...flags, entry]))).toEqual(answers);
    });

    test.each([
      ["cjs", "bundle.cjs"],
      ["esm", "bundle.mjs"],
    ] as const)("answers from esbuild's %s bundle, with no node_modules", async (format, file) => {
      const elsewhere = scratchFolder();
      const { warnings } = await build({
        entryPoints: [join(project, entry)],
        outfile: join(elsewhere, file),
        bundle: true,
        platform: "node",
        format,
      });
      expect(warnings).toEqual([]);
      expect(JSON.parse(await run(process.execPath, [file], elsewhere))).toEqual(answers);
    });
  });

  test("the library answers under Jest with no configuration", async () => {
    const result = JSON.parse(await tool("jest/bin/jest.js", "--json"));
    expect(result).toMatchObject({ success: true, numPassedTests: 1 });
  });

  test.each(["nodenext", "preserve"])("the types check, with the module setting %s", async (module) => {
    expect(await tool("typescript/bin/tsc", "--noEmit", "--strict", "--module", module, "types.ts")).toBe("");
  });

  test("the command answers", async () => {
    expect(await run(COMMAND, ["diff", "2024-01-31", "1 March 2025 noon"])).toBe(
      "1 year, 1 month, 1 day, 12 hours",
    );
  });

  test("every module loads on Node 22.11", async () => {
    expect(await run(OLD_NODE, ["--version"])).toBe("v22.11.0");
    expect(await run(OLD_NODE, ["every-module.cjs"])).toBe("loaded");
  });

  describeOnBoth("the service on Node 22.11", (kind) => {
    test("saves, refuses, answers and serves its dashboard", async () => {
      const database = kind === "server" ? await newDatabase(kind) : { DATA_DIR: scratchFolder() };
      // Should anything connect by pg's defaults, it finds no server.
      const settings = { ...database, PGHOST: "127.0.0.1", PGPORT: "1" };
      const { api, stop } = await start(settings, [], [OLD_NODE, COMMAND]);

      const lease = { name: "Lease", start: "2024-02-01T00:00:00Z", end: "2025-02-01T00:00:00Z" };
      await api.create(lease);
      await expect(api.create(lease)).rejects.toThrow("NAME_TAKEN");
      expect(await api.list("name start end")).toEqual([lease]);
      expect(await run(OLD_NODE, [COMMAND, "export", "--url", api.url])).toContain("Lease");

      const heard = await api
        .socket()
        .iterate({ query: '{ holidays(region: "CN", during: "2024-09") { date } }' })
        .next();
      expect(heard.value).toMatchObject({
        data: { holidays: [{ date: "2024-09-17" }] },
        extensions: { warnings: [{ code: "UNCERTAIN_HOLIDAYS" }] },
      });
      expect((await api.fetch("/dashboard/app.js")).status).toBe(200);
      expect(await stop("SIGTERM")).toBe(0);
    });
  });
});
