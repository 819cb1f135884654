import { type Offsets, parseOffset } from "./zone";

/** A zone's offsets by the runtime's own rules, if it has the name. Each answer takes a few microseconds. */
export function intlOffsets(timeZone: string): Offsets | undefined {
  let format: Intl.DateTimeFormat;
  try {
    format = new Intl.DateTimeFormat("en-US", { timeZone, timeZoneName: "longOffset", second: "numeric" });
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
  return {
    offsetAt(epochSeconds) {
      const text = format.format(epochSeconds * 1000);
      const written = text.slice(text.indexOf("GMT") + 3);
      const offset = written === "" ? 0 : parseOffset(written);
      if (offset === undefined) throw new Error(`Intl wrote an offset in an unknown form: ${text}`);
      return offset;
    },
  };
}
