/** A progress bar on standard error, drawn only where that is a terminal. */
const WIDTH = 30;

export function showProgress(label: string, fraction: number): void {
  if (!process.stderr.isTTY) return;
  const bar = "#".repeat(Math.floor(fraction * WIDTH)).padEnd(WIDTH, "-");
  process.stderr.write(`\r\x1b[K[${bar}] ${Math.floor(fraction * 100)}% ${label}`);
}

export function clearProgress(): void {
  if (process.stderr.isTTY) process.stderr.write("\r\x1b[K");
}

/** The service cannot say how far it is, so this counts the seconds. */
export async function whileWaiting<T>(
  label: () => [text: string, fraction: number],
  work: Promise<T>,
): Promise<T> {
  const began = Date.now();
  const draw = (): void => {
    const [text, fraction] = label();
    showProgress(`${text}, ${Math.floor((Date.now() - began) / 1000)} s`, fraction);
  };
  const timer = setInterval(draw, 100);
  draw();
  try {
    return await work;
  } finally {
    clearInterval(timer);
    clearProgress();
  }
}
