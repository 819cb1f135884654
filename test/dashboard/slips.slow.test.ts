import { until } from "../support/client";
import { QUICKEST } from "../support/databases";
import { useService } from "../support/service";
import { attributes } from "../support/tokens";
import {
  button,
  clickAt,
  describeInBrowser,
  doubleClick,
  faultsOfLayout,
  field,
  fill,
  holdAnswers,
  listed,
  loseAnswer,
  open,
  page,
  press,
  sees,
  visit,
} from "./browser";

describeInBrowser("the dashboard forgives slips", () => {
  const api = useService(QUICKEST);
  const hours = (...titles: string[]) =>
    api.save(titles.map((title, index) => ({ title, start: `2023-07-14 - ${index}h`, end: "start+1h" })));
  const titles = async () => String((await api.list("title")).map(({ title }: any) => title).sort());
  const closed = () => page.getByRole("dialog").waitFor({ state: "detached" });
  const timesRead = (text: string) => page.locator("dialog output").getByText(text).waitFor();

  test("a double click or Enter is one action, and Ctrl+Z undoes one thing", async () => {
    await hours("Job 1", "Job 2", "Job 3");
    await open(api, "range=2023-07");
    await field("Search").pressSequentially("job");
    await until(() => page.url().includes("q=job"));
    await doubleClick(button("Delete Job 2"), 300);
    await doubleClick(button("Undo"), 200);
    await sees("Undone.");
    await listed("Job 1", "Job 2", "Job 3");
    await press("Delete Job 1");
    await sees("Deleted “Job 1”, 14 Jul 2023, 02:00 – 03:00.");
    await page.keyboard.press("Control+z");
    await listed("Job 1", "Job 2", "Job 3");
    await page.keyboard.press("Control+z");
    expect(await field("Search").inputValue()).toBe("job");

    await field("What are you doing?").fill("Job 4");
    await doubleClick(button("Start"), 490);
    await sees("Started “Job 4”");
    await doubleClick(button("Continue Job 3"), 60);
    await sees("Started “Job 3”");
    await field("What are you doing?").fill("Job 5");
    await page.keyboard.down("Enter");
    await sees("Started “Job 5”");
    await page.keyboard.down("Enter");
    await page.keyboard.up("Enter");
    await doubleClick(button("Later"), 200);
    await sees("1 Sept 2023 to");
    expect([await titles(), (await api.edits()).length]).toEqual(["Job 1,Job 2,Job 3,Job 3,Job 4,Job 5", 8]);
  });

  test("a slow or lost answer stores one entry, and closes no other form", async () => {
    await open(api);
    await loseAnswer("mutation Start");
    await field("What are you doing?").fill("Timer");
    await press("Start");
    await sees("may have been saved");
    await field("What are you doing?").press("Enter");
    await sees("Started “Timer”");

    await loseAnswer("mutation Create");
    await press("Add an interval");
    await fill({ Title: "Lost" });
    await press("Save");
    await sees("not answering");
    await loseAnswer("mutation Update");
    await fill({ Title: "Found" });
    await field("Title").press("Enter");
    await listed("Found", "Timer");
    await sees("not answering");
    await press("Save");
    await closed();

    const release = await holdAnswers("mutation Create");
    await press("Add an interval");
    await fill({ Title: "Slow" });
    await press("Save");
    expect(await field("Description").isEditable()).toBe(false);
    await press("Cancel");
    await press("Add an interval");
    expect(await field("Title").inputValue()).toBe("");
    await fill({ Title: "Next" });
    release();
    await sees("Saved “Slow”");
    expect([await field("Title").inputValue(), await titles()]).toEqual(["Next", "Found,Slow,Timer"]);
    await press("Cancel");

    const answer = await holdAnswers("mutation Start");
    for (const title of ["First", "Second"]) {
      await fill({ "What are you doing?": title });
      await page.keyboard.press("Enter");
    }
    answer();
    await sees("Started “Second”, and stopped “First”");
  });

  test("a selection is the intervals that were counted, and its notice says what changed", async () => {
    await hours(...Array.from({ length: 243 }, (_, index) => `Job ${index}`));
    await open(api);
    const top = async () => (await field("Select Job 1").boundingBox())!.y;
    const before = await top();
    await field("Select Job 1").check();
    await field("Select Job 4").click({ modifiers: ["Shift"] });
    await sees("4 selected");
    expect(await top()).toBe(before);
    for (const notice of ["Tagged 4 intervals.", "Tagged 239 intervals. 4 needed", "Nothing was changed"]) {
      await press("Tag selected");
      await field("Add tags").fill("done");
      await field("Add tags").press("Enter");
      await sees(notice);
      await field("Select Job 0").check();
      await press("Select all 243 that match");
      await sees("243 selected");
    }
    await field("Select Job 2").uncheck();
    await press("Delete selected");
    await api.create({ title: "Newcomer", start: "now" });
    await sees("244 intervals");
    await sees("Delete 242 intervals?");
    await press("Delete");
    await listed("Newcomer", "Job 2");

    // The press comes as the row does, however busy the machine is.
    await button("Delete Job 2").hover();
    const timestamp = Date.now() / 1000;
    await api.create({ title: "Slid in", start: "2023-07-13T23:00Z", end: "start+1h" });
    await listed("Newcomer", "Slid in", "Job 2");
    const { x, y, width, height } = (await button("Delete Slid in").boundingBox())!;
    await clickAt({ x: x + width / 2, y: y + height / 2, timestamp });
    await press("Delete Job 2");
    await listed("Newcomer", "Slid in");
  });

  test("a form outlives Escape and its view, takes in another's changes, and asks about spelling", async () => {
    const { id } = await api.create({
      title: "Talk",
      start: "yesterday",
      tags: ["work"],
      attributes: attributes({ room: "Attic" }),
    });
    await open(api, "view=calculate");
    await fill({ From: "22:00", To: "6.00" });
    await visit("Track");
    await fill({ "What are you doing?": "Typed" });
    await press("Talk");
    await fill({ Tags: "work, mine", "Value 2": "Mill" });
    await page.keyboard.press("Escape");
    await visit("Calculate");
    await sees(/^8 hours$/);
    await visit("Track");
    expect(await field("What are you doing?").inputValue()).toBe("Typed");
    await press("Talk");
    await press("Save");
    await sees("Say what “Mill” is");
    await fill({ "Attribute 2": "client" });
    await api.mutate(
      `updateIntervals(filter: { ids: "${id}" }, input: { addTags: "theirs", setAttributes: { key: "desk", value: "4" } })`,
    );
    await field("Title").press("Enter");
    await sees("changed elsewhere meanwhile:");
    expect(await page.locator("dialog [role=alert] li").allTextContents()).toEqual([
      "Tags: work → work, theirs",
      "desk: none → 4",
    ]);
    await press("Save");
    await closed();
    expect(await api.list("tags attributes { key value }")).toEqual([
      {
        tags: ["work", "theirs", "mine"],
        attributes: attributes({ client: "Mill", desk: "4", room: "Attic" }),
      },
    ]);

    await api.mutate('addOverlapRule(attribute: "room")', "attribute");
    await press("Add an interval");
    await fill({ Tags: "Work", "Attribute 1": "Room", "Value 1": "attic " });
    await press("Save");
    for (const answer of ["Keep “Work”", "Use “room”", "Use “Attic”"]) await press(answer);
    await sees(/That would overlap “Talk”.*, which also has room: Attic\./);
    await press("Cancel");

    await press("Talk");
    await fill({ End: "2h" });
    await api.mutate(`deleteInterval(id: "${id}")`);
    await press("Save");
    await sees("It has been deleted elsewhere.");
    await press("Save it as new");
    await press("Continue Talk");
    await sees("Started “Talk”. It blocks room: Attic until you stop it.");
  });

  test("a clock is on the day that was meant, and a date in doubt is offered both ways", async () => {
    await api.create({ title: "Night", start: "2023-01-12T21:00Z", end: "start+8h" });
    await api.create({ title: "Left on", start: "2023-01-10T08:00Z", end: "start+25h" });
    await open(api, "view=calendar");
    await field("Date").fill("2023-01-12");
    await press(/^Night /);
    for (const [typed, meant] of [
      [{ Start: "1:00" }, "13 Jan 2023, 01:00 – 06:00"],
      [{ Start: "noon" }, "12 Jan 2023, 12:00 – 13 Jan 2023, 06:00"],
      [{ Start: "2000", End: "2200" }, "12 Jan 2023, 20:00 – 22:00"],
      [{ Start: "10 Jan 2023, 9 30", End: "17h" }, "10 Jan 2023, 09:30 – 17:00"],
      [{ Start: "9.30", End: "23:30" }, "12 Jan 2023, 09:30 – 23:30"],
    ] as const) {
      await fill(typed);
      await timesRead(meant);
    }
    await fill({ Start: "12 Jan 2023, 22:00" });
    await press("Save");
    await sees("Saved “Night”");
    await press(/^Left on/);
    await fill({ End: "17:00" });
    await press("Save");
    await sees("after 8 h 00 min or 32 h 00 min");
    await press("10 Jan 2023, 17:00");
    await press("Save");
    await sees("Saved “Left on”");
    await press("Add an interval");
    for (const [Start, End, answer] of [
      ["14:00", "13:00", "on the next day, after 23 h 00 min"],
      ["24 Oct 2026 22:00", "2:30", "25 Oct 2026, 02:30 UTC+01:00"],
      ["9:00", "11 Jan 2023, 930", "from 12 Jan 2023, 09:00 to 11 Jan 2023, 09:30"],
      ["9-11", "", "Write one time, such as 9:30"],
      ["1975", "", "is no time of day"],
    ]) {
      await fill({ Start, End });
      await field("End").press("Enter");
      await sees(answer);
    }
    await fill({ Title: "New", Start: "22:00", End: "06:00" });
    await timesRead("12 Jan 2023, 22:00 – 13 Jan 2023, 06:00");
    await fill({ Start: "3/4/2023 9:00", End: "5" });
    for (const choice of ["3 April 2023 9:00", "5 pm"]) {
      await field("End").press("Enter");
      await press(choice);
    }
    await press("Save");
    await closed();
    expect(await api.list("start end")).toEqual([
      { start: "2023-01-10T08:00:00Z", end: "2023-01-10T16:00:00Z" },
      { start: "2023-04-03T07:00:00Z", end: "2023-04-03T15:00:00Z" },
      { start: "2023-01-12T21:00:00Z", end: "2023-01-12T22:30:00Z" },
    ]);
  });

  test("on a phone, buttons fit a finger, and nothing covers the last row", async () => {
    await hours(..."ABCDEFGHIJ");
    await api.create({ title: "Planned", start: "tomorrow", tags: ["a"] });
    await open(api, "", { viewport: { width: 390, height: 700 } });
    await press("Stop Planned");
    await sees("“Planned” has not started yet");
    await field("Select A").check();
    await page.evaluate("scrollTo(0, 1e6)");
    const [row, notice] = await Promise.all(
      [".row", ".toast"].map((part) => page.locator(part).last().boundingBox()),
    );
    expect(row!.y + row!.height).toBeLessThan(notice!.y);
    expect(await faultsOfLayout()).toEqual([]);
  });
});
