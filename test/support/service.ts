import pino from "pino";
import { raw } from "../../src/database/sql";
import { removeRule, rulesIn } from "../../src/intervals/overlaps/overlap-rules";
import type { Service } from "../../src/server/service";
import { systemClock } from "../../src/time/clock";
import { startService } from "../../src/server/start";
import { readSettings } from "../../src/server/settings";
import { Api, closeSockets } from "./client";
import { ManualClock, NOW } from "./clock";
import { type Kind, QUICKEST, newDatabase } from "./databases";

export class TestService extends Api {
  readonly clock = new ManualClock();
  readonly logs: any[] = [];
  settings!: Record<string, string>;
  service!: Service;

  sql(statement: string): Promise<any[]> {
    return this.service.database.write((client) => client.$queryRaw(raw(statement)));
  }

  async clear() {
    const { database } = this.service;
    for (const rule of await database.read(rulesIn)) await removeRule(database, rule);
    await this.sql("DELETE FROM intervals");
    await this.sql(
      "WITH gone AS (DELETE FROM interval_revisions) UPDATE interval_history SET pruned_through = (SELECT COALESCE(max(position), 0) FROM interval_edits)",
    );
  }
}

const running = new Set<Service>();

afterEach(async () => {
  await closeSockets();
  await Promise.all([...running].map((service) => service.stop()));
  running.clear();
});

/** A service for one test, on the real clock. It is up much sooner than a process of its own. */
export async function startHere(settings: Record<string, string>) {
  const run = { output: "" };
  const log = pino({}, { write: (line: string) => (run.output += line) });
  const service = await startService(readSettings({ PORT: "0", ...settings }), systemClock, log);
  running.add(service);
  return Object.assign(run, {
    api: new Api(service.url),
    stop: () => (running.delete(service), service.stop()),
  });
}

/** A service in this process, on a clock that stands still. Each test starts with no intervals unless they are kept. */
export function useService(
  kind: Kind = QUICKEST,
  settings: Record<string, string> = {},
  { keepData = false } = {},
) {
  const api = new TestService("");
  beforeAll(async () => {
    api.settings = { PORT: "0", ...(await newDatabase(kind)), ...settings };
    const log = pino({}, { write: (line: string) => api.logs.push(JSON.parse(line)) });
    api.service = await startService(readSettings(api.settings), api.clock, log);
    api.url = api.service.url;
  });
  beforeEach(async () => {
    api.clock.set(NOW);
    api.clock.drift = 0;
    if (!keepData) await api.clear();
  });
  afterAll(() => api.service.stop());
  return api;
}
