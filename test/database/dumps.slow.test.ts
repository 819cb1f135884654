import { readFileSync } from "node:fs";
import { describeOnServer, newDatabase, scratchFolder } from "../support/databases";
import { launch, refusalOf } from "../support/processes";
import { startHere } from "../support/service";

const CONTENT = "id name title description tags attributes { key value } start end timeZone createdAt";

describeOnServer("between an embedded folder and a server", () => {
  test("dump and restore carry every interval both ways, and refuse what is cut short or in the way", async () => {
    const [source, server, target] = [
      await newDatabase("embedded"),
      await newDatabase("server"),
      await newDatabase("embedded"),
    ];
    const run = await startHere(source);
    await run.api.save([
      {
        title: "two\nlines",
        start: "0001-01-01T00:00:00.000000001Z",
        attributes: [{ key: "k", value: "v" }],
      },
      { name: "b", start: "2024", end: "2025" },
    ]);
    await run.api.mutate('updateIntervals(filter: { open: false }, input: { addTags: ["t"] })');
    const fields = `${CONTENT} version updatedAt`;
    const expected = await run.api.list(fields);
    await run.stop();

    const file = `${scratchFolder()}/dump.jsonl`;
    expect(await launch(source, ["dump", file]).exited).toBe(0);
    const cut = launch(server, ["restore"]);
    cut.child.stdin.end(readFileSync(file, "utf8").split("\n").slice(0, 3).join("\n"));
    expect([await cut.exited, cut.output]).toEqual([1, expect.stringContaining("cut short")]);
    expect(await launch(server, ["restore", file]).exited).toBe(0);
    expect(await refusalOf(server, ["restore", file])).toContain("already has intervals");
    const restoring = launch(target, ["restore"]);
    launch(server, ["dump"]).child.stdout.pipe(restoring.child.stdin);
    expect(await restoring.exited).toBe(0);
    expect(await (await startHere(target)).api.list(fields)).toEqual(expected);
  });
});
