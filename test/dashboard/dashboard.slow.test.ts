import { until } from "../support/client";
import { useService } from "../support/service";
import {
  button,
  choose,
  describeInBrowser,
  downloaded,
  faultsOfLayout,
  field,
  hasFocus,
  holdAnswers,
  listed,
  open,
  page,
  press,
  sees,
  visit,
} from "./browser";

describeInBrowser("the dashboard in Chromium", () => {
  const api = useService();
  const SAMPLES = [
    { title: "Lease", start: "2020-01-01", end: "2030-01-01", tags: ["flat"] },
    {
      title: "Logo",
      start: "2023-07-03T08:00Z",
      end: "start+2h",
      tags: ["work"],
      attributes: [{ key: "client", value: "=Mill" }],
    },
    { title: "Menu", start: "2023-07-03T12:00Z", end: "start+45m", tags: ["work"] },
  ];

  test("starts, stops, continues, edits and deletes, with undo and with the focus kept", async () => {
    await open(api);
    await field("What are you doing?").fill("Shift");
    await page.keyboard.press("Enter");
    await listed("Shift");
    api.clock.advance(3_600_000);
    await page.getByRole("region", { name: "Running" }).getByRole("button", { name: "Stop Shift" }).click();
    await press("Continue Shift");
    await listed("Shift", "Shift");
    await press("Undo");
    await listed("Shift");
    await press("Shift");
    await field("Start").fill("Feb 30 2023");
    await press("Save");
    await sees("February 2023 has 28 days");
    await field("Start").fill("end-2h");
    await field("Attribute 1").fill("client");
    await field("Value 1").fill("Mill");
    await press("Save");
    await sees("client: Mill");
    expect(await page.locator(".day span").textContent()).toBe("2 h 00 min");
    await press("Delete Shift");
    await sees("No intervals yet");
    expect(await hasFocus()).toBe(true);
    await visit("Edits");
    await sees("Start: 15 Jul 2023, 19:03 → 18:03 · client: none → Mill");
    await button("Undo: Deleted “Shift”").first().click();
    await until(async () => (await api.count()) === 1);
  });

  test.each([
    ["Continue Logo", "mutation Start", ["Logo", "Logo"]],
    ["Delete Logo", "mutation Delete", []],
  ])(
    "Undo waits where %s is listed before it is answered, and then takes that back",
    async (name, sent, rows) => {
      await api.save(SAMPLES.slice(1));
      await open(api);
      await press("Delete Menu");
      await listed("Logo");
      const release = await holdAnswers(sent);
      await press(name);
      await listed(...rows);
      expect(await button("Undo").isDisabled()).toBe(true);
      await button("Undo").click({ force: true });
      release();
      await press("Undo");
      await listed("Logo");
      expect(await api.list("title")).toEqual([{ title: "Logo" }]);
    },
  );

  test("follows other clients without a request for each change, and shows text as text", async () => {
    await open(api);
    await sees(/^ ?Live$/);
    let requests = 0;
    page.on("request", (request) => request.postData()?.includes("query Overview") && requests++);
    const title = "<img src=x onerror=alert(1)>";
    await api.save(
      Array.from({ length: 250 }, (_, index) => ({
        title,
        start: `2023-01-01 + ${index}h`,
        end: "start+1h",
        tags: [title],
      })),
    );
    await sees("250 intervals");
    expect([requests < 4, await page.locator("main img").count()]).toEqual([true, 0]);
    await until(
      async () => (await page.mouse.wheel(0, 20_000), (await page.locator(".row").count()) === 250),
    );
  });

  test("keeps filters in the address, and tags or deletes all that match", async () => {
    await api.save(SAMPLES);
    await open(api, "range=2023-07&tag=work&sort=longest");
    await listed("Logo", "Menu");
    await field("Search").fill("MILL");
    await listed("Logo");
    await page.reload();
    await listed("Logo");
    await page.goBack();
    await listed("Logo", "Menu");
    await field("Select Logo").check();
    await press("Select all 2 that match");
    await press("Tag selected");
    await field("Add tags").fill("billed");
    await press("Apply");
    await sees("Tagged 2 intervals.");
    await field("Select Menu").check();
    await press("Delete selected");
    await press("Delete");
    await listed("Logo");
    expect(await downloaded(() => field("Export").selectOption("CSV"))).toMatch(
      /\r\nLogo[^\n]*"work, billed"[^\n]*\n$/,
    );
    await field("Range").fill("banana");
    await sees("cannot be read as a range");
  });

  test("the timeline zooms by drag and key, and opens what is clicked", async () => {
    await api.save(SAMPLES);
    await open(api, "view=timeline&range=2023-07-03");
    await button(/^Logo, 3 Jul 2023, 10:00/).focus();
    expect(await page.getByRole("tooltip").textContent()).toContain("2 h 00 min");
    expect(await button(/^Logo, /).innerText()).toBe("Logo");
    await page.keyboard.press("]");
    await until(() => decodeURIComponent(page.url()).includes("2023-07-03T10:00:00Z/"));
    await page.goBack();
    await button(/^Logo, /).waitFor();
    const { x, y, width } = (await page.locator(".track").first().boundingBox())!;
    await page.mouse.move(x + width * 0.55, y + 5);
    await page.mouse.down();
    await page.mouse.move(x + width * 0.75, y + 5, { steps: 4 });
    await page.mouse.up();
    await sees("all 2 intervals");
    await press(/^Menu, /);
    expect(await field("Title").inputValue()).toBe("Menu");
  });

  test("a report is cut to its range, and a click filters it", async () => {
    await api.save(SAMPLES);
    await open(api, "view=report&range=2023-06");
    await sees("720 h 00 min");
    await sees("1 Jun 2023 to 30 Jun 2023");
    await press("Later");
    await press("work");
    await field("Working hours only").check();
    await sees("1.6%");
    await field("Group by").selectOption("client");
    await button("=Mill").waitFor();
    expect(await downloaded(() => press("Export this table"))).toContain(`"'=Mill",1,2,`);
    await page.locator(".slices rect").first().click();
    await button("Remove client: =Mill").waitFor();
  });

  test("a report takes time out, counts by start, and says when groups are left out", async () => {
    await api.save([
      { title: "Night", start: "2023-05-31T20:00Z", end: "start+8h" },
      { title: "Break", start: "2023-05-31T20:30Z", end: "start+30m", tags: ["pause"] },
      ...Array.from({ length: 105 }, (_, index) => ({
        title: `Job ${index}`,
        start: "2023-03-02",
        end: "start+1m",
      })),
    ]);
    const total = (text: string) =>
      until(async () => (await page.locator(".totals dd").first().textContent()) === text);
    await open(api, "view=report");
    await sees("1 May 2023 to 31 May 2023");
    await total("2 h 30 min");
    await field("Take out time tagged").selectOption("pause");
    await total("1 h 30 min");
    await field("Count each interval").selectOption("start");
    await total("7 h 30 min");
    await page.goto(`${api.url}/dashboard?view=report&range=2023-03&group=title`);
    for (const text of [
      "the largest 100 of 105",
      "Left out here: 5 smaller groups",
      "96 smaller groups: drawn together",
    ])
      await sees(text);
    expect((await downloaded(() => press("Export this table"))).match(/Job/g)).toHaveLength(105);
  });

  test("the form shows times as the list does, and keeps what is not touched", async () => {
    const exact = {
      start: "2022-12-31T15:13:07.123456789Z",
      end: "2022-12-31T17:00:00.000000001Z",
      timeZone: "Asia/Tokyo",
    };
    await api.create({ title: "Exact", ...exact });
    await open(api, "zone=America/New_York");
    const edit = async (label: string, text: string) => {
      const [{ version }] = await api.list("version");
      await press(/^Exact/);
      expect(await field("Start").inputValue()).toBe("31 Dec 2022, 10:13");
      await field(label).fill(text);
      await press("Save");
      await until(async () => (await api.list("version"))[0].version > version);
      return (await api.list("start end timeZone"))[0];
    };
    expect(await edit("Title", "Exactly")).toEqual(exact);
    await listed("Exactly");
    expect(await edit("End", "31 Dec 2022, 12:30")).toEqual({ ...exact, end: "2022-12-31T17:30:00Z" });
    await sees("10:13 – 12:30");
    expect(await edit("Start", "9:45")).toEqual({
      ...exact,
      start: "2022-12-31T14:45:00Z",
      end: "2022-12-31T17:30:00Z",
    });
  });

  test("the form keeps to its hour of two alike, keeps a comma in a tag, and catches up with another's change", async () => {
    const { id } = await api.create({
      title: "Twice",
      start: "2020-10-25T01:15Z",
      end: "start+30m",
      tags: ["a, b"],
    });
    await open(api);
    await press("Twice");
    await field("Start").fill("25 Oct 2020, 02:20");
    await sees("02:20 – 02:45 in Europe/Berlin (UTC+01:00) · 25 min");
    await field("Tags").fill("a, b, c");
    await api.mutate(`updateInterval(id: "${id}", input: { title: "Theirs" })`);
    await press("Save");
    await sees("“Twice” was changed elsewhere meanwhile");
    await press("Save");
    await sees("Saved “Theirs”");
    expect(await api.list("title start tags")).toEqual([
      { title: "Theirs", start: "2020-10-25T01:20:00Z", tags: ["a, b", "c"] },
    ]);
    await visit("Report");
    await field("Take out time tagged").selectOption("c");
  });

  test("an import asks about columns, bad rows and a mirror, and shows its summary", async () => {
    await api.create({ title: "Old", start: "2024-03-04T12:00Z", end: "start+1h", tags: ["sheet"] });
    await open(api, "view=import");
    await choose(
      "shifts.csv",
      "Task,Planned start,Planned end,Actual start,Actual end\nGlaze,2024-03-04 09:00,2024-03-04 17:00,2024-03-04 09:30,2024-03-04 12:00\nFire,2024-03-05 09:00,2024-03-05 17:00,soon,",
    );
    await press(/^"Actual start" to "Actual end" 4 Mar 2024, 09:30 – 12:00/);
    await press(/^Leave these rows out/);
    await sees("2.5 hours, in row 2");
    await press("Forget my answers");
    await press(/^"Planned start" to "Planned end"/);
    await field("Tag to add").fill("sheet");
    await press(/^Delete them/);
    await sees("1 stored interval to delete");
    expect(await faultsOfLayout()).toEqual([]);
    await press("Import 2 rows, delete 1");
    await press("Show the intervals");
    await listed("Fire", "Glaze");
  });

  test("an import is settled by clicks on its preview, and can be undone", async () => {
    await open(api, "view=import");
    await choose("first.csv", "name,start\na,2024");
    await sees("Nothing is saved yet.");
    await choose(
      "second.csv",
      Buffer.from("Subject,Start,End,Room\nCaf\xe9,3/4/2024,5/4/2024,Loft", "latin1"),
    );
    await button(/^windows-1252/).waitFor();
    expect(await page.getByText("Nothing is saved yet.").count()).toBe(0);
    await field("File").dispatchEvent("cancel");
    await press(/^windows-1252/);
    await press(/^Day first 3 Apr/);
    await press(/^Include the last day/);
    await sees("6 Apr 2024, 00:00");
    await field("Room").selectOption("Tags");
    await page.getByRole("cell", { name: "Loft", exact: true }).waitFor();
    await press("Import 1 row");
    await press("Show the intervals");
    await listed("Café");
    expect(await api.list("name tags end")).toEqual([
      { name: "Café 2024-04-02T22:00:00Z", tags: ["Loft"], end: "2024-04-05T22:00:00Z" },
    ]);
    await press("Undo");
    await sees("No intervals yet");
  });

  test("the calculator includes the end date, counts working time and gives a due date", async () => {
    await open(api, "view=calculate");
    await field("From").fill("22 December 2025");
    await field("To").fill("28 December 2025");
    await field("Include the end date").check();
    await field("Holiday region").fill("DE-BY");
    await field("Due after").fill("25h");
    for (const text of [/^7 days$/, "24 hours", "on 3 working days", "Monday 29 December 2025, 10:00:00"])
      await sees(text);
    await field("To").fill("23 December 2025 17:00");
    for (const text of ["16 hours", "on 2 working days"]) await sees(text);
    await press("Save as an interval");
    await field("Title").fill("Week off");
    await page.keyboard.press("Enter");
    await until(async () => (await api.count()) === 1);
  });

  test("Calculate and Report warn once of holidays in doubt, and not of a confirmed year", async () => {
    const warnings = () => page.getByText("holidays of CN that may be wrong").count();
    await open(api, "view=calculate");
    await field("From").fill("2031-03-03");
    await field("To").fill("start+1d");
    await field("Holiday region").fill("CN");
    await until(async () => (await warnings()) === 1);
    await field("From").fill("2025-09-28");
    await sees("Monday 29 September 2025, 17:00:00");
    expect(await warnings()).toBe(0);

    await api.save(SAMPLES);
    await page.goto(`${api.url}/dashboard?view=report&range=2024-03&hours=mon-fri&region=CN`);
    await sees("Total in this range");
    expect(await warnings()).toBe(1);
  });

  test.each([
    ["light", { colorScheme: "light" }],
    ["dark", { colorScheme: "dark" }],
    ["phone", { viewport: { width: 340, height: 700 } }],
  ] as const)(
    "with a year of samples, every view fits and axe-core finds nothing: %s",
    async (_, options) => {
      await open(api, "", options);
      const check = async (view: string, ready: string) => {
        await page.locator(ready).first().waitFor();
        expect([view, await faultsOfLayout()]).toEqual([view, []]);
      };
      await check("empty", ".welcome");
      await press("Add sample data");
      await sees("sample intervals");
      const month = await api.get('{ intervalStats(during: "2023-06") { sum { total(unit: HOURS) } } }');
      expect(month.sum.total).toBeGreaterThan(100);
      expect(month.sum.total).toBeLessThan(200);
      await api.create({ title: "W".repeat(200), start: "now-1h", tags: ["t".repeat(200)] });
      await check("Track", ".day");
      for (const [view, ready] of [
        ["Calendar", ".block"],
        ["Timeline", ".mark"],
        ["Report", ".slices rect"],
        ["Calculate", ".result"],
        ["Edits", ".edit"],
        ["Rules", "form"],
        ["Import", ".drop"],
      ]) {
        await visit(view);
        await check(view, ready);
      }
      await choose("a.csv", "Task,Start,End\na,2024-01-01,2024-01-02");
      await check("preview", "table");
      await page.goto(`${api.url}/dashboard?view=timeline&range=all`);
      await sees("as density");
    },
  );
});
