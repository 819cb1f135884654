// Installs and builds whatever is missing or stale, so that `npm start` and `npm test` work in a fresh clone.
// With --installed, npm has just installed, and is asking for the build.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readFileSync, readdirSync, statSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

const [major, minor] = process.versions.node.split(".").map(Number);
if (major < 20 || (major === 20 && minor < 19)) {
  console.error(`timediff needs Node 20.19 or later. This is ${process.versions.node}.`);
  process.exit(1);
}

function filesIn(path) {
  if (!existsSync(path) || basename(path) === "generated") return [];
  if (!statSync(path).isDirectory()) return [path];
  return readdirSync(path)
    .sort()
    .flatMap((name) => filesIn(join(path, name)));
}

function fingerprint(...paths) {
  const hash = createHash("sha256");
  for (const file of paths.flatMap(filesIn)) hash.update(file).update(readFileSync(file));
  return hash.digest("hex");
}

function isCurrent(stamp, value) {
  return existsSync(stamp) && readFileSync(stamp, "utf8") === value;
}

function run(message, command, args, options = {}) {
  console.error(message);
  const { status } = spawnSync(command, args, { stdio: ["ignore", 2, 2], ...options });
  if (status !== 0) process.exit(status ?? 1);
}

const installStamp = "node_modules/.timediff-installed";
const lock = fingerprint("package-lock.json");
const hasTools = existsSync("node_modules/typescript") && existsSync("node_modules/prisma");
if (!hasTools || !(process.argv.includes("--installed") || isCurrent(installStamp, lock))) {
  // No dependency needs its install script, and Prisma's would try a download.
  const args = [
    "ci",
    "--include=dev",
    "--ignore-scripts",
    "--no-audit",
    "--no-fund",
    "--global=false",
    "--dry-run=false",
    "--prefix=.",
  ];
  run("Installing dependencies…", "npm", args, { shell: process.platform === "win32" });
}
writeFileSync(installStamp, lock);

const buildStamp = "dist/.built";
const sources = fingerprint(
  "src",
  "prisma",
  "scripts",
  "schema.graphql",
  "package.json",
  "package-lock.json",
  "prisma.config.ts",
  "tsconfig.json",
);
if (!isCurrent(buildStamp, sources)) {
  run("Building…", process.execPath, ["scripts/build.mjs"]);
  writeFileSync(buildStamp, sources);
}
