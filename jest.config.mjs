// Tests run under a host zone with daylight saving, where any use of the host's zone gives wrong answers.
process.env.TZ = process.env.TEST_HOST_ZONE ?? "America/Los_Angeles";

export default {
  roots: ["test"],
  testMatch: ["**/*.test.ts"],
  testTimeout: 90_000,
  maxWorkers: 2,
  testEnvironment: "./test/support/environment.cjs",
  // A worker that has just run a service can need more than the default half second to exit.
  workerGracefulExitTimeout: 5000,
  globalSetup: "./test/support/global-setup.mjs",
  transform: { "\\.ts$": "./test/support/compile.cjs" },
};
