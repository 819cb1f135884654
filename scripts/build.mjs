// Builds dist/: the Prisma client, the service, the library and the dashboard.
import { execFileSync } from "node:child_process";
import { chmodSync, copyFileSync, rmSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { buildLibrary } from "./build-library.mjs";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

function node(script, args, env = {}) {
  // Standard output stays clean for npm, which may be printing JSON there.
  execFileSync(process.execPath, [script, ...args], {
    stdio: ["ignore", 2, 2],
    env: { ...process.env, ...env },
  });
}

rmSync("dist", { recursive: true, force: true });

// Generating never runs the schema engine. Naming any file as the engine keeps Prisma from downloading one.
node("node_modules/prisma/build/index.js", ["generate", "--no-hints"], {
  PRISMA_SCHEMA_ENGINE_BINARY: process.execPath,
  CHECKPOINT_DISABLE: "1",
  PRISMA_HIDE_UPDATE_MESSAGE: "1",
});
node("node_modules/typescript/bin/tsc", []);
chmodSync("dist/main.js", 0o755);
await buildLibrary();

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
