// The dashboard's week in a real browser, from the address to the last block on the screen.
import { chromium } from "playwright-core";
import { withStoredIntervals } from "./support/database.mjs";
import { loadEntries } from "./support/entries.mjs";
import { inTurns, printTable, timed } from "./support/report.mjs";

const ROWS = 100_000;
const A_WEEK = 500;

async function open(browser, address) {
  const context = await browser.newContext({ viewport: { width: 1280, height: 900 } });
  const page = await context.newPage();
  const ms = await timed(async () => {
    await page.goto(address, { waitUntil: "commit" });
    await page.evaluate(`new Promise((painted) => {
      const look = () => document.querySelectorAll(".block").length >= ${A_WEEK} ? setTimeout(painted) : requestAnimationFrame(look);
      requestAnimationFrame(look);
    })`);
  });
  await context.close();
  return ms;
}

export default async function calendar() {
  const browser = await chromium.launch({
    executablePath: process.env.TEST_CHROMIUM ?? "/usr/bin/chromium",
    args: ["--disable-background-networking"],
  });
  try {
    await withStoredIntervals(0, async ({ url, database }) => {
      loadEntries(database, ROWS, Math.ceil((A_WEEK * 365) / 7));
      const [ms] = await inTurns(9, [() => open(browser, `${url}/dashboard?view=calendar&range=2024-W23`)]);
      printTable(
        "The calendar, with an empty browser cache",
        ["Work", "ms"],
        [["A week of 500 intervals, at 100,000 rows", ms]],
      );
    });
  } finally {
    await browser.close();
  }
}
