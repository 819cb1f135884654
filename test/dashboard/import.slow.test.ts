import { until } from "../support/client";
import { useService } from "../support/service";
import { button, choose, describeInBrowser, faultsOfLayout, field, open, page, press, sees } from "./browser";

describeInBrowser("the dashboard's import in Chromium", () => {
  const api = useService();
  const ZONE = "timeZone=Europe/Berlin";
  const WEEK =
    "Task,Date,Start,End,Notes\nGlaze,2024-03-04,09:00,12:00,Blue\n<i>Fire</i>,2024-03-05,09:00,12:00,";
  const recipe = async () => (await page.locator(".recipe > code").textContent())!;
  const items = (list: string) => page.getByRole("list", { name: list }).locator("li").allTextContents();
  const preview = async (file: string, options = {}) => {
    await open(api, "view=import", options);
    await choose("hours.csv", file);
    await sees("Nothing is saved yet.");
  };

  test("the recipe is shown before and after saving, is copied, and reads the next file", async () => {
    await preview("Task,Date,Hours\nGlaze,13/3/2024,2", { permissions: ["clipboard-read"] });
    const before = await recipe();
    await press("Import 1 row");
    await sees("Imported hours.csv");
    await press("Copy recipe");
    await button("Copied").waitFor();
    expect([await recipe(), await page.evaluate("navigator.clipboard.readText()")]).toEqual([before, before]);
    expect(await faultsOfLayout()).toEqual([]);
    await api.import("Task,Date,Hours\nFire,3/4/2024,1", before);
    expect(await api.list("start")).toContainEqual({ start: "2024-04-02T22:00:00Z" });
  });

  test("the preview lists what is replaced and deleted, and a change meanwhile stops the save", async () => {
    await api.import(`${WEEK}\nPack,2024-03-05,14:00,15:00,`, `${ZONE}&tag=sheet`);
    await preview(WEEK.replace("12:00,Blue", "13:00,").replace(/<i>.*/, "Pack,2024-03-05,14:00,15:00,"), {
      viewport: { width: 340, height: 700 },
    });
    await field("Tag to add").fill("sheet");
    await press("Delete them");
    await sees("1 stored interval will be deleted");
    expect([await items("replaced"), await items("deleted")]).toEqual([
      ["Glaze · 4 Mar 2024, 09:00 – 12:00 · loses its description"],
      ["<i>Fire</i> · 5 Mar 2024, 09:00 – 12:00"],
    ]);
    await press("Keep what the file lacks");
    await until(async () => !String(await items("replaced")).includes("loses"));
    await api.create({ title: "Sweep", start: "2024-03-04T15:00Z", end: "start+1h", tags: ["sheet"] });
    await press("Import 2 rows, delete 1");
    await sees("Nothing was saved, because");
    await sees("2 stored intervals will be deleted");
    expect([await api.count(), await faultsOfLayout()]).toEqual([4, []]);
    await press("Import 2 rows, delete 2");
    await sees("Imported hours.csv");
    expect(await api.list("title description")).toEqual([
      { title: "Glaze", description: "Blue" },
      { title: "Pack", description: null },
    ]);
  });

  test("stored look-alikes can be deleted", async () => {
    await api.import(WEEK, ZONE);
    await preview(WEEK.replace("09:00", "09:15"));
    await button("Keep both").waitFor();
    await press("Delete the stored ones");
    await sees("1 stored interval will be deleted");
    expect(await items("deleted")).toEqual(["Glaze · 4 Mar 2024, 09:00 – 12:00"]);
  });

  test.each([
    ["Start,End,Break\n2024-03-04,09:00,17:00,30", /^Take out Break/, "7.5 hours"],
    ["Start,End\n2024-03-04,8:00,8:30 PM", /^They start in the morning/, "12.5 hours"],
    ["Start,End\n2024-03-04,10:00,6:00", /^Night shifts/, "4 Mar 2024, 22:00"],
  ])("the question about %j is in words", async (rest, answer, outcome) => {
    await preview(`Date,${rest}`);
    expect(await page.locator(".warning").allTextContents()).not.toContainEqual(
      expect.stringMatching(/Set |=/),
    );
    await press(answer);
    await page.locator(".import-summary").getByText(outcome).first().waitFor();
  });

  test("a column is marked as the break, in a unit that can be changed", async () => {
    await preview("Task,Date,Start,End,Away\nGlaze,2024-03-04,09:00,17:00,3");
    await field("Away").selectOption("break");
    await sees(/^5 hours$/);
    await field("Breaks are written as").selectOption("Minutes");
    await sees(/^7.95 hours$/);
    await field("Away").selectOption("Attribute");
    await sees(/^8 hours$/);
    expect(await recipe()).not.toContain("column.break");
  });

  test("rows above the header are warned of, and the header's row can be set", async () => {
    await preview(`Trim,2024-03-01,09:00,12:00,\n${WEEK}`);
    await sees(/^Rows above the header look like intervals(?!.*Set header)/);
    await field("Header’s row, or 0 for none").fill("2");
    await until(async () => (await recipe()).includes("header=2"));
  });

  test.each([
    [
      "a title found by its cells",
      "Piece,Start,End,Cost",
      "Vase $,2024-03-0$ 09:00,2024-03-0$ 10:00,1.5",
      "Cost",
    ],
    ["that title itself", "Piece,Start,End,Cost", "Vase $,2024-03-0$ 09:00,2024-03-0$ 10:00,1.5", "Piece"],
    ["a person and an id", "ID,User,Task,Date,Hours,Cost", "7$,Ann,Glaze,2024-03-0$,2,1.5", "User"],
    [
      "repeated headers",
      "Task,Date,In,Out,In,Out,Cost",
      "Glaze,2024-03-0$,08:00,12:00,13:00,17:00,1.5",
      "Cost",
    ],
    ["a date in parts", "Piece,Year,Month,Day,Hours,Cost", "Vase $,2024,3,$,2,1.5", "Cost"],
    ["names", "name,start,end,tags", "vase-$,2024-03-0$T09:00Z,2024-03-0$T10:00Z,clay", "tags"],
  ])("leaving out a column keeps the matches: %s", async (_, header, row, column) => {
    const file = [header, ...[..."12345"].map((day) => row.replaceAll("$", day))].join("\n");
    await api.import(file, ZONE);
    const names = await api.list("name");
    await preview(file);
    const before = await recipe();
    await field(column).selectOption("Leave out");
    await until(async () => (await recipe()) !== before);
    expect(await page.locator(".banner.good").textContent()).toContain(": 0 new");
    await press(/^Import \d+ rows/);
    await sees("Imported hours.csv");
    expect(await api.list("name")).toEqual(names);
  });
});
