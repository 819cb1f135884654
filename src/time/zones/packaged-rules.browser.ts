import type { ZoneRules } from "./zone";

/** Takes the place of packaged-rules.ts in a bundle for a browser, which keeps its own rules current. */
export const packagedRules: ZoneRules | undefined = undefined;
