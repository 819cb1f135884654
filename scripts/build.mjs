// Builds dist/: the Prisma client, the service, the library and the dashboard.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, copyFileSync, rmSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { buildIn } from "./build-in.mjs";
import { buildLibrary } from "./build-library.mjs";
import { typeOperations } from "./type-operations.mjs";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

const TSC = "node_modules/typescript/bin/tsc";

async function node(script, args, env = {}) {
  // Standard output stays clean for npm, which may be printing JSON there.
  const child = spawn(process.execPath, [script, ...args], {
    stdio: ["ignore", 2, 2],
    env: { ...process.env, ...env },
  });
  const [code] = await once(child, "exit");
  if (code !== 0) throw new Error(`${[script, ...args].join(" ")} failed.`);
}

async function buildService() {
  // Generating never runs the schema engine. Naming any file as the engine keeps Prisma from downloading one.
  await node("node_modules/prisma/build/index.js", ["generate", "--no-hints"], {
    PRISMA_SCHEMA_ENGINE_BINARY: process.execPath,
    CHECKPOINT_DISABLE: "1",
    PRISMA_HIDE_UPDATE_MESSAGE: "1",
  });
  await node(TSC, []);
  chmodSync("dist/main.js", 0o755);
  await buildLibrary();
  await buildIn();
}

async function buildDashboard() {
  await typeOperations("src/dashboard");
  await node(TSC, ["-p", "src/dashboard"]);
  await build({
    entryPoints: { app: "src/dashboard/main.tsx", style: "src/dashboard/styles/index.css" },
    outdir: "dist/dashboard",
    bundle: true,
    minify: true,
    format: "esm",
    target: "es2022",
    logLevel: "warning",
  });
  for (const file of ["index.html", "icon.svg"])
    copyFileSync(`src/dashboard/${file}`, `dist/dashboard/${file}`);
}

rmSync("dist", { recursive: true, force: true });
for (const { reason } of await Promise.allSettled([buildService(), buildDashboard()])) {
  if (!reason) continue;
  console.error(reason.message);
  process.exitCode = 1;
}
