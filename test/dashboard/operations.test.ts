import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { scratchFolder } from "../support/databases";

test("a wrong field in an operation fails the build's step, which names its place", () => {
  const folder = scratchFolder();
  writeFileSync(join(folder, "wrong.graphql"), "query Wrong {\n  viewer { subjekt }\n}");
  const script = `(await import("./scripts/type-operations.mjs")).typeOperations(${JSON.stringify(folder)})`;
  const { status, stderr } = spawnSync(process.execPath, ["--input-type=module", "-e", script], {
    cwd: join(__dirname, "../.."),
    encoding: "utf8",
  });
  expect(status).toBe(1);
  expect(stderr).toMatch(/Cannot query field "subjekt"[^]*wrong\.graphql:2/);
});
