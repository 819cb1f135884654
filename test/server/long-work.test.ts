import { readdirSync } from "node:fs";
import { getPriority } from "node:os";
import { Worker } from "node:worker_threads";
import { until } from "../support/client";
import { useService } from "../support/service";

const api = useService();
const BATCH = "query ($pairs: [PairInput!]!) { diffs(pairs: $pairs) { days end text } }";
const pairs = Array.from({ length: 3000 }, (_, index) => ({
  start: index % 1000 === 7 ? "never" : `${1000 + (index % 900)}-01-31`,
  end: "now",
}));
const handOvers = jest.spyOn(Worker.prototype, "postMessage");
const jobs = () => handOvers.mock.calls.filter(([message]) => message.allowance).length;

test("a long calculation gets the same answer, errors and clock on the second thread, which takes no short one", async () => {
  const onMainThread = await api.reply(BATCH, { pairs });
  expect([jobs(), onMainThread.errors.length]).toEqual([0, 3]);
  await until(async () => (await api.reply(BATCH, { pairs })) && jobs() > 0);
  expect(await api.reply(BATCH, { pairs })).toEqual(onMainThread);
  expect((await api.socket().iterate({ query: BATCH, variables: { pairs } }).next()).value).toEqual(
    onMainThread,
  );

  const before = jobs();
  await api.get(BATCH, { pairs: pairs.slice(0, 5) });
  expect(jobs()).toBe(before);
  expect(await api.code(BATCH, { pairs: [...pairs, ...pairs, ...pairs, { start: true }] })).toBe(
    "BAD_USER_INPUT",
  );
  expect(
    await api.code('{ range(input: "2024") { periods(of: HOUR) { periods(of: MINUTE) { start } } } }'),
  ).toBe("LIMIT_EXCEEDED");
  expect(jobs()).toBe(before + 2);
});

(process.platform === "linux" ? test : test.skip)(
  "that thread runs at the service's own priority",
  async () => {
    await until(async () => (await api.reply(BATCH, { pairs })) && jobs() > 0);
    const priorities = readdirSync("/proc/self/task").map((thread) => getPriority(Number(thread)));
    expect(new Set(priorities)).toEqual(new Set([getPriority()]));
  },
);

test("a request is still answered when that thread ends under it", async () => {
  await until(async () => {
    const before = jobs();
    return (await api.reply(BATCH, { pairs })) && jobs() > before;
  });
  handOvers.mockImplementationOnce(function (this: Worker) {
    void this.terminate();
  });
  expect((await api.reply(BATCH, { pairs })).data.diffs).toHaveLength(3000);
});
