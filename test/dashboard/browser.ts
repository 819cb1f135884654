import { readFileSync } from "node:fs";
import { source as axeSource } from "axe-core";
import { type Browser, type BrowserContextOptions, type Locator, type Page, chromium } from "playwright-core";
import { type Api, until } from "../support/client";

const executablePath = process.env.TEST_CHROMIUM;

let browser: Browser;
const faults: string[] = [];
/** The one that was opened last. */
export let page: Page;

export function describeInBrowser(name: string, body: () => void) {
  (executablePath ? describe : describe.skip)(name, () => {
    beforeAll(
      async () =>
        void (browser = await chromium.launch({ executablePath, args: ["--disable-background-networking"] })),
    );
    afterAll(() => browser.close());
    afterEach(async () => {
      await Promise.all(browser.contexts().map((context) => context.close()));
      expect(faults.splice(0)).toEqual([]);
    });
    body();
  });
}

/** In a browser of its own, which has the caller's key or token. */
export async function open(api: Api, query = "", options: BrowserContextOptions = {}) {
  page = await (await browser.newContext({ timezoneId: "Europe/Berlin", ...options })).newPage();
  page.setDefaultTimeout(20_000);
  page.on("pageerror", (error) => faults.push(error.message));
  page.on(
    "console",
    (message) => message.text().includes("Content Security Policy") && faults.push(message.text()),
  );
  page.on(
    "request",
    (request) => request.url().includes(api.url) || faults.push(`Left the site: ${request.url()}`),
  );
  const key = api.headers.authorization?.replace("Bearer ", "");
  if (key) await page.addInitScript(`sessionStorage.setItem("timediff-key", "${key}")`);
  await page.goto(`${api.url}/dashboard?${query}`);
}

export const button = (name: string | RegExp) => page.getByRole("button", { name, exact: true });
/** From afar, since a test is quick enough for two presses on one spot to be a double click. */
export const press = (name: string | RegExp) => page.mouse.move(0, 0).then(() => button(name).last().click());
export const visit = (name: string) => page.getByRole("link", { name }).click();
export const field = (label: string) => page.getByLabel(label, { exact: true }).last();
export async function fill(texts: Record<string, string>) {
  for (const [label, text] of Object.entries(texts)) await field(label).fill(text);
}
export const sees = (text: string | RegExp) => page.getByText(text).first().waitFor();
export const listed = (...titles: string[]) =>
  until(async () => String(await page.locator(".row .name").allTextContents()) === String(titles));
export const hasFocus = () => page.evaluate("document.activeElement !== document.body");
export const choose = (name: string, text: string | Buffer) =>
  field("File").setInputFiles({ name, mimeType: "text/csv", buffer: Buffer.from(text) });
export const downloaded = async (start: () => Promise<unknown>) =>
  readFileSync(await (await Promise.all([page.waitForEvent("download"), start()]))[0].path(), "utf8");

/** It carries its own time, so that a busy machine cannot make it late. */
export async function clickAt(click: { x: number; y: number; timestamp: number; clickCount?: number }) {
  const device = await page.context().newCDPSession(page);
  for (const type of ["mousePressed", "mouseReleased"] as const)
    await device.send("Input.dispatchMouseEvent", { type, button: "left", clickCount: 1, ...click });
}

/** Both clicks land on one spot, whatever is there by the second. */
export async function doubleClick(target: Locator, gapMs: number) {
  await target.hover();
  const { x, y, width, height } = (await target.boundingBox())!;
  const began = Date.now();
  for (const clickCount of [1, 2]) {
    const timestamp = (began + (clickCount - 1) * gapMs) / 1000;
    await clickAt({ x: x + width / 2, y: y + height / 2, clickCount, timestamp });
    if (clickCount === 1) await page.waitForTimeout(gapMs);
  }
}

/** The service does the work of these requests, but their answers are kept from the page until the result is called. */
export async function holdAnswers(words: string) {
  let release!: () => void;
  const released = new Promise<void>((resolve) => (release = resolve));
  await page.route("**/graphql", async (route) => {
    if (!route.request().postData()?.includes(words)) return route.continue();
    const [response] = await Promise.all([route.fetch(), released]);
    await route.fulfill({ response });
  });
  return release;
}

/** The service does the work of the next such request, and the connection then breaks. */
export async function loseAnswer(words: string) {
  let isLost = false;
  await page.route("**/graphql", async (route) => {
    if (isLost || !route.request().postData()?.includes(words)) return route.fallback();
    isLost = true;
    await route.fetch();
    await route.abort();
  });
}

const TOO_SMALL_ON_A_PHONE = `[...document.querySelectorAll("button:not(.block, .mark, .new-by-keys), select, nav a, .chooser")]
  .filter(({ offsetWidth, offsetHeight }) => innerWidth < 600 && offsetWidth > 0 && Math.min(offsetWidth, offsetHeight) < 44)
  .map((control) => "Under 44 px: " + control.outerHTML)`;

/** What axe-core finds, whether the page is wider than the screen, and what a finger would miss. */
export async function faultsOfLayout() {
  if (!(await page.evaluate("'axe' in window"))) await page.evaluate(axeSource);
  const { violations }: any = await page.evaluate("axe.run({ resultTypes: ['violations'] })");
  const overflow = await page.evaluate("document.documentElement.scrollWidth - innerWidth");
  return [
    ...violations.map(({ id, nodes }: any) => `${id} ${nodes[0].html}`),
    ...((await page.evaluate(TOO_SMALL_ON_A_PHONE)) as string[]),
    ...(overflow ? [`${overflow} px too wide`] : []),
  ];
}
