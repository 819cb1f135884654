import { until } from "../support/client";
import { useService } from "../support/service";
import { attributes } from "../support/tokens";
import {
  button,
  describeInBrowser,
  faultsOfLayout,
  field,
  holdAnswers,
  open,
  page,
  press,
  sees,
  visit,
} from "./browser";

const WEEK = "view=calendar&range=2023-W28&zone=UTC";
const TALL = { viewport: { width: 1280, height: 1000 } };

describeInBrowser("the calendar in Chromium", () => {
  const api = useService();
  const box = async (title: string) =>
    (await button(RegExp(`^${title}\\b`))
      .last()
      .boundingBox())!;
  const column = (name: string) => page.getByRole("group", { name, exact: true });
  const spanOf = async (title: string) =>
    (await api.list("title start end"))
      .filter((each: any) => each.title === title)
      .map(({ start, end }: any) => `${start} ${end}`.replace(/2023-07-|:00Z/g, ""))
      .join();
  /** Waits for the page too, which takes no other change until it shows this one. */
  async function becomes(title: string, span: string) {
    await until(async () => (await spanOf(title)) === span);
    await button(
      RegExp(`^${title} ${span.slice(3, 8)} – ${span.split("T")[2].slice(0, 5)} on ${span.slice(0, 2)} Jul`),
    ).waitFor();
    await page.getByText("Saving…").waitFor({ state: "detached" });
  }

  /** So many hours down a column of 24. */
  async function at(name: string, hours: number) {
    const { x, y, width, height } = (await column(name).locator(".hours").boundingBox())!;
    return { x: x + width / 2, y: y + (height * hours) / 24 };
  }

  async function drag(from: { x: number; y: number }, to: { x: number; y: number }) {
    await page.mouse.move(from.x, from.y);
    await page.mouse.down();
    await page.mouse.move(to.x, to.y, { steps: 3 });
    await page.mouse.up();
  }

  async function saveAs(title: string) {
    await field("Title").fill(title);
    await page.keyboard.press("Enter");
  }

  test("overlaps stand side by side, long intervals on top, and working hours are shaded", async () => {
    await api.save([
      { title: "A", start: "2023-07-10T09:00Z", end: "start+2h" },
      { title: "B", start: "2023-07-10T10:00Z", end: "start+2h" },
      { title: "C", start: "2023-07-10T12:00Z", end: "start+1h" },
      { title: "Night", start: "2023-07-11T22:00Z", end: "start+8h" },
      { title: "Trip", start: "2023-07-12", end: "2023-07-14" },
      { title: "Lease", start: "2020-01-01" },
    ]);
    await open(api, WEEK, TALL);
    const [a, b, c, trip] = [await box("A"), await box("B"), await box("C"), await box("Trip")];
    expect([b.x >= a.x + a.width, Math.round(c.width / a.width), Math.round((b.y - a.y) / c.height)]).toEqual(
      [true, 2, 1],
    );
    expect(await page.locator(".strip button").allTextContents()).toEqual(["Lease open", "Trip"]);
    expect(Math.round(trip.width / c.width)).toBe(2);
    expect(await button(/^Night /).count()).toBe(2);
    expect((await column("Mon 10 Jul").locator(".working").boundingBox())!.y).toBeCloseTo(a.y, 0);
    expect(await column("Sat 15 Jul").locator(".working").count()).toBe(0);
    await press("Later");
    await sees("17 Jul 2023 to 23 Jul 2023");
    expect(await page.locator(".strip button").allTextContents()).toEqual(["Lease open"]);
    await press("Today");
    await sees("10 Jul 2023 to 16 Jul 2023");
    await press("Day");
    await page.getByRole("heading", { name: /^15 Jul 2023/ }).waitFor();
  });

  test.each([
    ["2023-10-29", 25, "01:00,02:00,02:00,03:00", 4, "2023-10-29T02:00:00Z"],
    ["2023-03-26", 23, "01:00,03:00,04:00,05:00", 2, "2023-03-26T03:00:00Z"],
  ])(
    "%s is drawn with %d hours, and a drag on it counts them",
    async (date, hours, labels, length, movedTo) => {
      await api.save([
        { title: "Backup", start: `${date} 01:00`, end: `${date} 04:00`, timeZone: "Europe/Berlin" },
      ]);
      await open(api, `view=calendar&range=${date}`, TALL);
      await press("Week");
      await page.locator(".column .clock").waitFor();
      await sees(`${hours} hours`);
      expect((await page.locator(".column .clock span").allTextContents()).slice(1, 5).join()).toBe(labels);
      await page.evaluate("document.querySelector('.calendar').scrollTop = 0");
      const [usual, odd] = [
        (await page.locator(".hours").first().boundingBox())!,
        (await page.locator(".hours").last().boundingBox())!,
      ];
      const [{ x, y, height }, hour] = [await box("Backup"), usual.height / 24];
      expect([odd.height / hour, Math.round(height / hour)]).toEqual([hours, length]);
      await drag({ x: x + 10, y: y + 20 }, { x: x + 10, y: y + 20 + 3 * hour });
      await until(async () => (await api.list("start"))[0].start === movedTo);
    },
  );

  test("a move waits for the dates that it counts from", async () => {
    await open(api, "range=2023-03-26");
    const release = await holdAnswers("query Days");
    await visit("Calendar");
    for (const name of ["Earlier", "Later", "Day", "Week"])
      expect(await button(name).isDisabled()).toBe(true);
    release();
    await press("Week");
    await sees("20 Mar 2023 to 26 Mar 2023");
  });

  test("the mouse adds, moves and resizes, each with Undo, and loses no nanosecond", async () => {
    await api.save([
      { title: "Exact", start: "2023-07-10T09:00:00.000000007Z", end: "2023-07-10T10:00:00.000000009Z" },
    ]);
    await open(api, WEEK, TALL);
    await drag(await at("Mon 10 Jul", 9.5), await at("Tue 11 Jul", 11.75));
    await becomes("Exact", "11T11:15:00.000000007Z 11T12:15:00.000000009Z");
    await drag(await at("Tue 11 Jul", 12.19), await at("Tue 11 Jul", 14));
    await becomes("Exact", "11T11:15:00.000000007Z 11T14:00");
    await drag(await at("Tue 11 Jul", 11.28), await at("Tue 11 Jul", 10.5));
    await becomes("Exact", "11T10:30 11T14:00");
    await press("Undo");
    await becomes("Exact", "11T11:15:00.000000007Z 11T14:00");
    await drag(await at("Wed 12 Jul", 13.1), await at("Wed 12 Jul", 14.5));
    expect(await field("Start").inputValue()).toBe("12 Jul 2023, 13:00");
    await saveAs("Drawn");
    await becomes("Drawn", "12T13:00 12T14:30");
    await press("Undo");
    await until(async () => (await spanOf("Drawn")) === "");
    await press(/^Exact /);
    await press("Delete");
    await sees("0 intervals");
  });

  test("a running timer is moved by its middle, but not past now, and ended by its lower edge", async () => {
    await api.create({ title: "Running", start: "2023-07-15T13:07Z" });
    await open(api, WEEK, TALL);
    await drag(await at("Sat 15 Jul", 13.5), await at("Sat 15 Jul", 18));
    await sees("“Running” is running, so it cannot start later than now.");
    await drag(await at("Sat 15 Jul", 15), await at("Sat 15 Jul", 14));
    await button(/^Running 12:07 – open/).waitFor();
    const { x, y, height } = await box("Running");
    await drag({ x: x + 20, y: y + height - 1 }, await at("Sat 15 Jul", 16));
    await becomes("Running", "15T12:07 15T16:00");
  });

  test("the keyboard does the same, and keeps the focus", async () => {
    await open(api, WEEK);
    const keys = async (text: string) => {
      for (const key of text.split(" ")) await page.keyboard.press(key);
    };
    await page.getByRole("group", { name: "Hours" }).focus();
    await keys("Tab ".repeat(8) + "ArrowLeft ArrowDown Shift+ArrowDown");
    await page.getByRole("status").getByText("Fri 14 Jul, 09:15 – 10:30").waitFor();
    await keys("Enter");
    await saveAs("Typed");
    await becomes("Typed", "14T09:15 14T10:30");
    await button(/^Typed /).focus();
    await keys("ArrowDown Escape ArrowLeft ArrowUp Enter");
    await becomes("Typed", "13T09:00 13T10:15");
    await keys("Shift+ArrowUp Alt+ArrowUp Alt+ArrowUp Enter");
    await becomes("Typed", "13T08:30 13T10:00");
    await keys("Control+z");
    await becomes("Typed", "13T09:00 13T10:15");
  });

  test("a finger does the same after a hold, and a swipe only scrolls", async () => {
    await api.save([{ title: "Held", start: "2023-07-15T10:00Z", end: "start+1h" }]);
    await open(api, "view=calendar&zone=UTC", {
      viewport: { width: 360, height: 1100 },
      hasTouch: true,
      isMobile: true,
    });
    const device = await page.context().newCDPSession(page);
    const touch = async (type: any, hours?: number) =>
      device.send("Input.dispatchTouchEvent", {
        type,
        touchPoints: hours === undefined ? [] : [await at("Sat 15 Jul", hours)],
      });
    const stroke = async (from: number, to: number) => {
      await touch("touchStart", from);
      await page.locator(".ghost").waitFor();
      for (const hours of [(from + to) / 2, to]) await touch("touchMove", hours);
      await touch("touchEnd");
    };
    await button(/^Held /).waitFor();
    await stroke(10.5, 11.5);
    await becomes("Held", "15T11:00 15T12:00");
    await stroke(11.9, 13);
    await becomes("Held", "15T11:00 15T13:00");
    await stroke(14.1, 15.5);
    await saveAs("Touched");
    await becomes("Touched", "15T14:00 15T15:30");
    await button(/^Touched /).tap();
    expect(await field("Title").inputValue()).toBe("Touched");
    await press("Cancel");
    const scrolled = () => page.evaluate("document.querySelector('.calendar').scrollTop") as Promise<number>;
    const before = await scrolled();
    const { x, y } = await at("Sat 15 Jul", 12.5);
    // Sent together, so that a busy machine cannot turn the swipe into a hold.
    await Promise.all(
      [0, 20, 40, 60, 80].map((up) =>
        device.send("Input.dispatchTouchEvent", {
          type: up ? "touchMove" : "touchStart",
          touchPoints: [{ x, y: y - up }],
        }),
      ),
    );
    await until(async () => (await scrolled()) > before);
    await touch("touchEnd");
    expect([await page.locator(".ghost").count(), await spanOf("Held")]).toEqual([0, "15T11:00 15T13:00"]);
  });

  test("a day has a column for each room, and a refused clash shows what it hit", async () => {
    const booking = (title: string, room: string, start: string) => ({
      title,
      start,
      end: "start+1h",
      attributes: attributes({ room }),
    });
    await api.save([
      booking("Board", "2", "2023-07-15T10:00Z"),
      booking("Chat", "10", "2023-07-15T10:00Z"),
      booking("Earlier", "Loft", "2023-07-01"),
    ]);
    await open(api, "view=rules&zone=UTC", TALL);
    await field("Attribute").fill("room");
    await press("Add rule");
    await sees("No two intervals with the same “room” may overlap");
    await page.getByRole("link", { name: "Calendar" }).click();
    await field("A column for each").selectOption("room");
    await column("Loft").waitFor();
    expect(await page.locator(".heading").allTextContents()).toEqual(["2", "10", "Loft"]);
    await drag(await at("10", 10.5), await at("2", 11));
    await sees("That would overlap “Board”, 15 Jul 2023, 10:00 – 11:00");
    await column("2").getByText("In the way: Board").waitFor();
    expect(await faultsOfLayout()).toEqual([]);
    await drag(await at("10", 10.5), await at("Loft", 10.5));
    await column("Loft")
      .getByRole("button", { name: /^Chat / })
      .waitFor();
    expect(await page.locator(".heading").allTextContents()).toEqual(["2", "10", "Loft"]);
    await drag(await at("Loft", 9), await at("Loft", 10.5));
    await saveAs("Late");
    await page.getByRole("dialog").getByText("That would overlap “Chat”").waitFor();
    await press("Cancel");
    await page.getByRole("link", { name: "Rules" }).click();
    await press(/^Remove: /);
    await press("Remove");
    await sees("any intervals may overlap");
  });
});
