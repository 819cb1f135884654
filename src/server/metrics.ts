import { Counter, Gauge, Histogram, Registry, collectDefaultMetrics } from "prom-client";
import type { Database } from "../database/database";

import { zoneRules } from "../time/zones/rules";

/** No label takes a user's text, so the number of series is bounded. */
export class Metrics {
  readonly registry = new Registry();

  readonly requestSeconds = new Histogram({
    name: "timediff_http_request_duration_seconds",
    help: "Time to answer an HTTP request.",
    labelNames: ["route", "status"],
    buckets: [0.001, 0.005, 0.025, 0.1, 0.5, 2.5, 10, 60],
    registers: [this.registry],
  });

  readonly errors = new Counter({
    name: "timediff_errors_total",
    help: "Errors sent to clients, by code.",
    labelNames: ["code"],
    registers: [this.registry],
  });

  readonly subscriptions = new Gauge({
    name: "timediff_subscriptions",
    help: "Subscriptions that are open.",
    registers: [this.registry],
  });

  constructor(database: Database) {
    collectDefaultMetrics({ register: this.registry });
    new Gauge({
      name: "timediff_database_up",
      help: "1 while the database answers.",
      registers: [this.registry],
      async collect() {
        this.set((await database.fault()) ? 0 : 1);
      },
    });
    new Gauge({
      name: "timediff_zone_rules_info",
      help: "The zone rules in force.",
      labelNames: ["version", "source"],
      registers: [this.registry],
    }).set({ version: zoneRules().version, source: zoneRules().source }, 1);
  }
}
