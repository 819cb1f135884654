import { scale } from "@observablehq/plot";

const COLOURS = [
  ...scale({
    color: {
      type: "categorical",
      scheme: "observable10",
      domain: Array.from({ length: 10 }, (_, index) => index),
    },
  }).range!,
] as string[];

export const OTHERS_COLOUR = "var(--ended)";

/** The scheme's last colour is grey, which is kept for "others". */
export function colourOf(index: number): string {
  return COLOURS[index % 9]!;
}
