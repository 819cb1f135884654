import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, openSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

/** Runs a server as a process of its own, logging to a file, until `use` is done. */
export async function withServer(script, settings, use, { node = process.execPath, args = [] } = {}) {
  const folder = mkdtempSync(join(tmpdir(), "timediff-bench-"));
  const log = join(folder, "log");
  const env = { NODE_ENV: "production", PORT: "0", DATA_DIR: folder, ...settings };
  const child = spawn(node, [script, ...args], { env, stdio: ["ignore", openSync(log, "w"), "inherit"] });
  const exited = once(child, "exit");
  try {
    let url;
    while (!(url = /http:\/\/127\.0\.0\.1:\d+(?=\/graphql)/.exec(readFileSync(log, "utf8"))?.[0])) {
      if (child.exitCode !== null) throw new Error(`${script} did not start.`);
      await sleep(50);
    }
    const megabytes = () => Number(execFileSync("ps", ["-o", "rss=", "-p", String(child.pid)])) / 1024;
    return await use({ url, megabytes });
  } finally {
    child.kill();
    await exited;
    rmSync(folder, { recursive: true });
  }
}

export function withTimediff(settings, use, options) {
  return withServer("dist/main.js", settings, use, options);
}

/** BENCH_RELEASED is a built checkout of the last release. */
export function withReleased(settings, use) {
  return withServer(join(process.env.BENCH_RELEASED, "dist/main.js"), settings, use);
}

export async function post(url, query, variables, key) {
  const response = await fetch(`${url}/graphql`, {
    method: "POST",
    headers: { "content-type": "application/json", ...(key && { authorization: `Bearer ${key}` }) },
    body: JSON.stringify({ query, variables }),
  });
  return response.json();
}

export async function ask(url, query, variables, key) {
  const { data, errors } = await post(url, query, variables, key);
  if (errors) throw new Error(JSON.stringify(errors[0]));
  return Object.values(data)[0];
}
