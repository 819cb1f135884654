import { readFileSync } from "node:fs";
import { type Browser, type BrowserContextOptions, type Page, chromium } from "playwright-core";
import { until } from "../support/client";
import { type TestService, useService } from "../support/service";

const executablePath = process.env.TEST_CHROMIUM;

(executablePath ? describe : describe.skip)("the dashboard in Chromium", () => {
  let browser: Browser;
  let page: Page;
  let faults: string[];

  beforeAll(
    async () =>
      void (browser = await chromium.launch({ executablePath, args: ["--disable-background-networking"] })),
  );
  afterAll(() => browser.close());
  afterEach(async () => {
    await page.context().close();
    expect(faults).toEqual([]);
  });

  async function open(api: TestService, options: BrowserContextOptions = {}) {
    faults = [];
    page = await (await browser.newContext({ timezoneId: "Europe/Berlin", ...options })).newPage();
    page.on("pageerror", (error) => faults.push(error.message));
    page.on(
      "console",
      (message) => message.text().includes("Content Security Policy") && faults.push(message.text()),
    );
    page.on(
      "request",
      (request) => request.url().includes(api.url) || faults.push(`Left the site: ${request.url()}`),
    );
    await page.goto(api.url);
  }

  const press = (name: string) => page.getByRole("button", { name, exact: true }).last().click();
  const field = (label: string) => page.getByLabel(label, { exact: true }).last();
  const sees = (text: string | RegExp) => page.getByText(text).first().waitFor();
  const listed = (...names: string[]) =>
    until(async () => String(await page.locator(".row h3").allTextContents()) === String(names));
  const noteBeside = async (label: string) => {
    await page.locator("[aria-invalid=true]").first().waitFor();
    return page.locator(`[id="${await field(label).getAttribute("aria-describedby")}"]`).textContent();
  };

  describe("with no keys", () => {
    const api = useService();
    const SAMPLES = [
      { name: "Lease", start: "2023-01-01", end: "2024-01-01", tags: ["flat"] },
      { name: "Sprint", start: "2023-07-01", end: "2023-07-08" },
      { name: "Trip", start: "2023-08-01", end: "2023-08-05" },
    ];

    test("goes from the empty state through create, edit, stop and delete", async () => {
      await open(api);
      expect(page.url()).toBe(`${api.url}/dashboard`);
      expect(await page.getByRole("link", { name: "Sandbox" }).getAttribute("href")).toBe("/graphql");
      await press("Create your first interval");
      await field("Name").fill("Shift");
      await field("Start").fill("Feb 30 2023");
      await press("Save");
      expect(await noteBeside("Start")).toContain("February 2023 has 28 days");
      await field("Start").fill("now-2h-1ns");
      await press("Save");
      await listed("Shift");
      await press("Edit Shift");
      await field("Name").fill("Late shift");
      await press("Save");
      await press("Stop Late shift");
      await page.locator(".row .status.ended").waitFor();
      expect(await api.list("start end timeZone")).toEqual([
        { start: "2023-07-15T15:02:59.999999999Z", end: "2023-07-15T17:03:00Z", timeZone: "Europe/Berlin" },
      ]);
      await press("Delete Late shift");
      await press("Delete");
      await sees("No intervals yet");
    });

    test("shows another client's write and ticks by itself, with names as text", async () => {
      await open(api);
      await sees(/^ ?Live$/);
      const name = "<img src=x onerror=alert(1)>";
      await api.create({ name, start: "now-10s", end: "now+10s", tags: [name], description: name });
      await listed(name);
      await until(() => api.clock.timers.size === 1);
      api.clock.advance(5000);
      await sees("Active · 75%");
      expect(await page.locator(".clocks dd").allTextContents()).toEqual(["15s", "5s"]);
      expect(await page.locator("main img").count()).toBe(0);
    });

    test("draws its charts, and filters by text, tag, status and range", async () => {
      await api.save(SAMPLES);
      await open(api);
      await listed("Trip", "Sprint", "Lease");
      await page.locator(".now-line line").waitFor({ state: "attached" });
      expect(
        await page.getByRole("region", { name: "Timeline" }).locator("[aria-label=bar] > *").count(),
      ).toBe(3);
      await field("Search").fill("SPR");
      await listed("Sprint");
      await press("Clear");
      await press("flat");
      await listed("Lease");
      await press("Clear");
      await field("Status").selectOption("Upcoming");
      await listed("Trip");
      await press("Clear");
      await field("Range").fill("2023-W27");
      await listed("Sprint", "Lease");
      await until(
        async () =>
          (await page
            .getByRole("region", { name: "Time per period" })
            .locator("[aria-label=bar] > *")
            .count()) === 7,
      );
      await field("Range").fill("banana");
      expect(await noteBeside("Range")).toContain("cannot be read as a range");
    });

    test("the calculator shows its readings and saves them, by keyboard alone", async () => {
      await open(api);
      await field("From").fill("3/4/2014");
      expect(await noteBeside("From")).toContain("2014-04-03 (DMY)");
      await field("From").fill("25 march 2023 at noon");
      await page.keyboard.press("Tab");
      await page.keyboard.type("start+1d");
      await sees("Sunday 26 March 2023, 12:00:00 (GMT+2)");
      await sees("23 hours");
      await page.locator("button:enabled", { hasText: "Save as an interval" }).waitFor();
      for (const key of ["Tab", "Tab", "Enter"]) await page.keyboard.press(key);
      await page.getByRole("dialog").waitFor();
      await page.keyboard.type("Short day\n");
      await listed("Short day");
      expect(await api.list("diff { hours }")).toEqual([{ diff: { hours: 23 } }]);
    });

    test("imports, pages and exports", async () => {
      await open(api);
      await press("Import");
      const rows = Array.from({ length: 26 }, (_, index) => `n${index},1/2/${2000 + index}`);
      await field("File").setInputFiles({
        name: "plan.csv",
        mimeType: "application/vnd.ms-excel",
        buffer: Buffer.from(`name,start\n${rows.join("\n")}`),
      });
      await press("Import");
      await sees("Row 2, start:");
      await field("Dates like 3/4/2026").selectOption("DMY");
      await press("Import");
      await sees("26 rows: 26 new");
      await page.keyboard.press("Escape");
      await press("Next");
      await listed("n0");
      const [download] = await Promise.all([page.waitForEvent("download"), press("Export")]);
      expect(readFileSync(await download.path(), "utf8")).toContain("n0,2000-01-31T23:00:00Z,,Europe/Berlin");
    });

    test("fits a phone, and follows or overrides the system's theme", async () => {
      await api.save([...SAMPLES, { name: "W".repeat(200), start: "2023", tags: ["t".repeat(200)] }]);
      await open(api, { viewport: { width: 340, height: 700 }, colorScheme: "dark" });
      await page.locator(".now-line line").waitFor({ state: "attached" });
      expect(await page.evaluate("document.documentElement.scrollWidth")).toBe(340);
      const redOfPage = async () =>
        Number(/\d+/.exec(await page.evaluate("getComputedStyle(document.body).backgroundColor"))![0]);
      expect(await redOfPage()).toBeLessThan(50);
      await press("Light theme");
      await until(async () => (await redOfPage()) > 200);
    });
  });

  describe("with keys", () => {
    const key = "r".repeat(32);
    const api = useService("embedded", { READ_KEYS: key });

    test("asks for one, and shows why a read key cannot write", async () => {
      await open(api);
      await page.locator("input[type=password]").fill("wrong");
      await press("Use key");
      await sees("does not know this key");
      await page.locator("input[type=password]").fill(key);
      await press("Use key");
      await press("Create your first interval");
      await sees(/^ ?Live$/);
      await field("Name").fill("a");
      await press("Save");
      await sees("This key may only read");
    });
  });
});
