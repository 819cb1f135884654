// Loads every module of the service and the commands, many of which load only on use.
const { readFileSync, readdirSync } = require("node:fs");
const { dirname, join } = require("node:path");

const dist = dirname(require.resolve("timediff-api"));
const isForNode = (file) => file.endsWith(".js") && !/^(?:browser|dashboard)/.test(file);
const runsByItself = (file) => file === "main.js" || readFileSync(join(dist, file)).includes("parentPort");

for (const file of readdirSync(dist, { recursive: true }))
  if (isForNode(file) && !runsByItself(file)) require(join(dist, file));
console.log("loaded");
