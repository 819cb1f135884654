import { until } from "../support/client";
import { QUICKEST } from "../support/databases";
import { useService } from "../support/service";
import { ADMIN_KEY, GUARDED, NOW_SECONDS, attributes, holder, signed } from "../support/tokens";
import {
  button,
  describeInBrowser,
  faultsOfLayout,
  field,
  fill,
  listed,
  open,
  page,
  press,
  sees,
  visit,
} from "./browser";

describeInBrowser("the dashboard with keys and tokens", () => {
  const api = useService(QUICKEST, GUARDED);
  const admin = () => api.withKey(ADMIN_KEY);
  const worker = (user: string) => holder(api, user, { user }, { state: "draft" });
  const running = async () =>
    (await admin().list("title end"))
      .flatMap(({ title, end }: any) => (end ? [] : title))
      .sort()
      .join();
  const views = () => page.getByRole("navigation").getByRole("link").allTextContents();

  async function start(title: string) {
    api.clock.advance(60_000);
    await field("What are you doing?").fill(title);
    await page.keyboard.press("Enter");
    await sees(`Started “${title}”`);
  }

  test("asks for a token, offers a reader no change, and asks again when it expires", async () => {
    await admin().create({ title: "Outage", start: "now-1h", attributes: attributes({ public: "yes" }) });
    await open(api);
    for (const [key, answer] of [
      ["wrong", "does not know this key"],
      [signed({}, "x".repeat(32)), "Its signature is wrong"],
      [
        signed({ sub: "status", exp: NOW_SECONDS + 60, timediff: { read: { public: "yes" } } }),
        "status · read only",
      ],
    ]) {
      await page.locator("input[type=password]").fill(key);
      await page.keyboard.press("Enter");
      await sees(answer);
    }
    await listed("Outage");
    expect(await views()).toEqual(["Track", "Calendar", "Timeline", "Report", "Calculate", "Edits"]);
    expect(await button(/^(?:Start|Stop|Delete|Continue|Add)/).count()).toBe(0);
    await press("Outage");
    expect([await field("Title").isDisabled(), await button("Save").count()]).toEqual([true, 0]);
    expect(await faultsOfLayout()).toEqual([]);
    await sees(/^ ?Live$/);
    api.clock.advance(60_000);
    await sees("It has expired");
  });

  test("a form outlives its token, and nothing outlives its person", async () => {
    const signIn = async (sub: string, exp = 4e9) => {
      await page
        .locator("input[type=password]")
        .fill(signed({ sub, exp, timediff: { read: {}, write: {} } }));
      await page.keyboard.press("Enter");
      await button(sub).waitFor();
    };
    const left = async () => [new URL(page.url()).search, await field("What are you doing?").inputValue()];
    await admin().create({ title: "Old", start: "yesterday", end: "start+1h" });
    await open(api, "q=old");
    await signIn("u7", api.clock.now().seconds + 60);
    await fill({ "What are you doing?": "Typed" });
    await field("Status").selectOption("Ended");
    await press("Old");
    await fill({ Description: "Long notes" });
    api.clock.advance(60_000);
    await page.getByRole("dialog").getByText("Your token has expired. What you typed is kept").waitFor();
    await page.keyboard.press("Enter");
    await signIn("u7");
    await press("Save");
    await page.locator(".row").getByText("Long notes").waitFor();
    expect(await left()).toEqual(["?q=old&status=ended", "Typed"]);

    await press("u7");
    await signIn("u8");
    expect(await left()).toEqual(["", ""]);
    await page.goBack();
    await until(async () => String(await left()) === ",");
    await fill({ "What are you doing?": "Theirs" });
    await field("Status").selectOption("Ended");
    await press("u8");
    await Promise.all([page.waitForEvent("load"), press("Sign out")]);
    await signIn("u8");
    expect(await left()).toEqual(["", ""]);
  });

  test("a person is named, and is offered only what they may change", async () => {
    await worker("u7").save(
      [9, 11].map((hour) => ({ title: `At ${hour}`, start: `2023-07-14 ${hour}:00`, end: "start+1h" })),
    );
    await admin().mutate(
      'updateIntervals(filter: { title: "At 9" }, input: { setAttributes: { key: "state", value: "invoiced" } })',
    );
    await open(worker("u7"));
    await listed("At 11", "At 9");
    expect([
      await button("Delete At 11").count(),
      await button("Delete At 9").count(),
      await page.locator(".row input").count(),
    ]).toEqual([1, 0, 1]);
    expect(await views()).not.toContain("Rules");
    await page.locator(".row").getByRole("img", { name: "Locked by state: invoiced" }).waitFor();
    await press("At 9");
    await page.getByRole("dialog").getByText("Locked by state: invoiced. You see").waitFor();
    await page.getByRole("region", { name: "History" }).getByText("key 1 changed it").waitFor();
    await press("Close");
    await press("u7");
    await sees(
      "You see the intervals that have user: u7, and can change those that have state: draft and user: u7.",
    );
    await press("Cancel");
    await visit("Calendar");
    await button(/^At 9 /).waitFor();
    expect(await page.locator(".block.movable strong").allTextContents()).toEqual(["At 11"]);
    await visit("Edits");
    await sees("state: draft → invoiced");
    expect(await page.locator(".edit strong").allTextContents()).toEqual([
      "key 1 changed “At 9”",
      "u7 created 2 intervals",
    ]);
    expect(await page.locator(".edit button").count()).toBe(1);
  });

  test("a timer takes its title's last attributes, and stops only its owner's last timer, on any device", async () => {
    await admin().save([
      {
        title: "Logo",
        start: "yesterday",
        end: "start+1h",
        attributes: attributes({ user: "u7", state: "invoiced", client: "Mill" }),
      },
      { title: "Lease", start: "now", attributes: attributes({ user: "u7", state: "draft" }) },
    ]);
    await open(worker("u7"));
    await start("Logo");
    expect(
      (
        await worker("u7").get(
          '{ intervals(filter: { title: "Logo", open: true }) { nodes { attributes { key value } } } }',
        )
      ).nodes,
    ).toEqual([{ attributes: attributes({ client: "Mill", state: "draft", user: "u7" }) }]);
    await open(admin());
    await start("With a key");
    await open(admin());
    await start("Same key");
    await start("Same browser");
    await open(worker("u7"));
    await start("Menu");
    await sees("and stopped “Logo”");
    expect(await running()).toBe("Lease,Menu,Same browser,With a key");
    await page.keyboard.press("Control+z");
    await until(async () => (await running()) === "Lease,Logo,Same browser,With a key");
    await field("Stop my running timers when I start another").uncheck();
    await start("Beside");
    expect(await running()).toBe("Beside,Lease,Logo,Same browser,With a key");
  });

  test("one who sees all bookings can use only their own column, and inherits nothing of another's", async () => {
    await holder(api, "u8", {}, { user: "u8" }).create({
      title: "Review",
      start: "now-2h",
      end: "now-1h",
      attributes: attributes({ room: "A" }),
    });
    await open(holder(api, "u7", {}, { user: "u7" }), "view=calendar&columns=user");
    await page.locator(".block.locked").waitFor();
    expect(await page.locator(".column:has(.writable)").getAttribute("aria-label")).toBe("u7");
    await visit("Track");
    await start("Review");
    expect(
      await admin().get("{ intervals(filter: { open: true }) { nodes { attributes { key value } } } }"),
    ).toEqual({ nodes: [{ attributes: attributes({ user: "u7" }) }] });
  });

  test("a clash with what cannot be seen gives its times in the page's zone", async () => {
    await admin().mutate('addOverlapRule(attribute: "room")', "attribute");
    await worker("u8").create({
      title: "secret",
      start: "2023-07-15T10:00Z",
      end: "start+1h",
      attributes: attributes({ room: "A" }),
    });
    await open(worker("u7"));
    await press("Add an interval");
    await fill({ Title: "Mine", Start: "today 12:30", "Attribute 1": "room", "Value 1": "A" });
    await press("Save");
    await sees(
      "That would overlap an interval that you cannot see, 15 Jul 2023, 12:00 – 13:00, which also has room: A.",
    );
  });
});
