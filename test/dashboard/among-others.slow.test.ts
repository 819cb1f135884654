/** Imports, rules and edits, where other people's intervals and writes come into it. */
import { until } from "../support/client";
import { QUICKEST } from "../support/databases";
import { useService } from "../support/service";
import { ADMIN_KEY, GUARDED, NOW_SECONDS, attributes, holder, signed } from "../support/tokens";
import {
  button,
  choose,
  describeInBrowser,
  faultsOfLayout,
  field,
  listed,
  open,
  page,
  press,
  sees,
  visit,
} from "./browser";

describeInBrowser("the dashboard among other people", () => {
  const api = useService(QUICKEST, GUARDED);
  const admin = () => api.withKey(ADMIN_KEY);
  const worker = (user: string) => holder(api, user, { user }, { state: "draft" });
  const PHONE = { viewport: { width: 390, height: 800 } };
  const texts = (selector: string) => page.locator(selector).allTextContents();
  const hour = (title: string, start: string, pairs = {}) => ({
    title,
    start,
    end: "start+1h",
    attributes: attributes(pairs),
  });

  test("an import outlives its view and its token, and its mirror deletes only what was previewed", async () => {
    const token = (seconds: number) =>
      signed({ exp: NOW_SECONDS + seconds, timediff: { read: {}, write: {} } });
    const old = (title: string) => ({ ...hour(title, "2024-03-04T12:00Z"), tags: ["sheet"] });
    await admin().save(Array.from({ length: 120 }, (_, at) => old(`Old ${at}`)));
    await open(api.withKey(token(60)), "view=import&q=old");
    await choose("hours.csv", "Task,Date,Start,End\nGlaze,4/3/2024,09:00,12:00");
    await press(/^Day first/);
    await field("Tag to add").fill("sheet");
    await press("Delete them");
    await visit("Calculate");
    await visit("Import");
    await sees("120 stored intervals will be deleted");
    api.clock.advance(120_000);
    await page.locator("input[type=password]").fill(token(3600));
    await page.keyboard.press("Enter");
    await sees("and 20 more");
    expect((await texts(".affected li"))[0]).toMatch(/^Old \d+ · 4 Mar 2024, 13:00 – 14:00$/);
    await admin().create(old("Zz newcomer"));
    await press("Import 1 row, delete 120");
    await sees("Nothing was saved, because");
    await sees("121 stored intervals will be deleted");
    expect(await admin().count()).toBe(121);
    await press("Import 1 row, delete 121");
    await sees("Imported 1 row, deleted 121 intervals.");
    await visit("Track");
    await listed("Glaze");
  });

  test("rows that clash or are locked are told in the page's zone, and listed when left out", async () => {
    await admin().mutate('addOverlapRule(attribute: "room")', "attribute");
    await worker("u8").create(hour("Secret", "2024-03-05T08:00Z", { room: "Loft" }));
    await worker("u7").save([
      hour("Board", "2024-03-04T08:00Z", { room: "Attic" }),
      hour("Billed", "2024-03-01T08:00Z"),
    ]);
    await admin().mutate(
      'updateIntervals(filter: { title: "Billed" }, input: { setAttributes: { key: "state", value: "invoiced" } })',
    );
    await open(worker("u7"), "view=import", PHONE);
    const rows = ["Billed,1,", "Talk,4,attic ", "Tea,5,Loft", "Fine,6,Loft"].map((row) =>
      row.replace(/,(\d),/, ",2024-03-0$1,09:00,09:30,"),
    );
    await choose("rooms.csv", ["Task,Date,Start,End,Room", ...rows, "Total,,,,"].join("\n"));
    await sees("Some rows match locked intervals.");
    await press("Leave these rows out");
    await sees("is not saved as the attribute");
    await press('Save it as "room"');
    await press("Use the usual spelling");
    await until(async () => (await texts(".skipped li")).length === 3);
    const skipped = [
      "Row 2: It matches “Billed”, 1 Mar 2024, 09:00 – 10:00, which is locked by state: invoiced.",
      "Row 3: It would overlap “Board”, 4 Mar 2024, 09:00 – 10:00, which also has room: Attic.",
      "Row 4: It would overlap an interval that you cannot see, 5 Mar 2024, 09:00 – 10:00, which also has room: Loft.",
    ];
    expect([await texts(".skipped li"), await texts(".left-out li"), await faultsOfLayout()]).toEqual([
      skipped,
      ["Headings: row 1", "Totals: row 6"],
      [],
    ]);
    await press("Import 1 row");
    await sees("Imported rooms.csv");
    expect(await texts(".skipped li")).toEqual(skipped);
  });

  test("a rule's draft stays, a misspelling gets a hint, and a clash is told in the page's zone", async () => {
    await admin().save(
      ["Board", "Chat"].map((title) => ({
        ...hour(title, "2023-07-14T08:00Z", { desk: "A" }),
        tags: ["firm"],
      })),
    );
    await open(admin(), "view=rules");
    await field("Attribute").fill("Desk ");
    await field("Only with the tag").fill("frim");
    await visit("Import");
    await choose("short.csv", "Task,Start,End\nGlaze,03/Feb/25 6:10 PM,03/Feb/25 7:10 PM");
    await sees("The years have only two digits.");
    await press(/^Yes 3 Feb 2025/);
    await button("Import 1 row").waitFor();
    await choose("desks.csv", "Task,Date,Hours,Desk\nGlaze,2024-03-04,1,B");
    await press('Save it as "desk"');
    await sees("desk: B");
    await visit("Rules");
    await press("Add rule");
    await sees("No interval has the attribute “Desk”");
    await press("Use “desk”");
    await press("Use “firm”");
    await press("Add rule");
    await sees(/"\w+" has desk "A" from 14 Jul 2023, 10:00 to 14 Jul 2023, 11:00/);
    await field("Attribute").fill(" kiln ");
    await press("Add rule");
    await press("Add it as typed");
    await sees("No two intervals with the same “kiln” may overlap, among those tagged “firm”");
  });

  test("an edit opens to all its changes and their owners, and an entry shows who changed it", async () => {
    await admin().save(
      Array.from({ length: 250 }, (_, at) => hour(`Shift ${at}`, "2023-07-01", { user: `u${at}` })),
    );
    const { id } = await worker("u7").create(hour("Glaze", "2023-07-14T08:00Z"));
    await admin().mutate(`updateInterval(id: "${id}", input: { end: "start+2h" })`);
    await open(admin(), "view=edits", PHONE);
    await press("Undo: key 1 changed “Glaze”");
    await sees("key 1 undid an edit: changed “Glaze”");
    expect(await button("Undo: key 1 changed “Glaze”").count()).toBe(0);
    await press("Show all 250");
    await sees("1 to 200");
    const first = await texts(".changes[tabindex] li");
    await press("Next");
    await sees("201 to 250");
    const all = [...first, ...(await texts(".changes[tabindex] li"))];
    expect([new Set(all).size, await faultsOfLayout()]).toEqual([250, []]);
    expect(all).toContain("“Shift 249” created · user: u249 · 1 Jul 2023, 02:00 – 03:00");
    await visit("Track");
    await press("Glaze");
    await sees("u7 created it");
    // Edits are timed by the database's clock.
    expect(
      (await texts(".history li")).map((text) => text.replace(/ \d+ \w+ \d{4}, \d\d:\d\d/, " | ")),
    ).toEqual([
      "key 1 undid an edit: changed it | End: 14 Jul 2023, 12:00 → 11:00",
      "key 1 changed it | End: 14 Jul 2023, 11:00 → 12:00",
      "u7 created it | 14 Jul 2023, 10:00 – 11:00",
    ]);
  });
});
