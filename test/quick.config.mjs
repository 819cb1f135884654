// `npm test`: all but the slow files, with fewer random cases.
import all from "../jest.config.mjs";

process.env.TEST_RUNS_SCALE ??= "0.2";
process.env.TEST_IS_QUICK = "true";

export default { ...all, rootDir: "..", testPathIgnorePatterns: ["\\.slow\\.test\\.ts$"] };
