/** Takes the place of everyday-words.ts in a bundle for a browser, which knows only the words that Intl writes. */
import type { Entry } from "./learn-words";

export const everydayWords = (): Entry[] => [];

export const hourWithWord = (): undefined => undefined;
