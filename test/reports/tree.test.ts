import { describeOnBoth } from "../support/databases";
import { useService } from "../support/service";
import { watchReports } from "../support/statements";
import { attributes } from "../support/tokens";

const work = (name: string, start: string, end: string | null, pairs: object = {}) => ({
  name,
  start,
  end,
  attributes: attributes(pairs),
});

describeOnBoth("the report tree", (kind) => {
  const api = useService(kind);
  afterEach(() => jest.restoreAllMocks());
  const stats = (args: string, fields: string) =>
    api.get(`{ intervalStats${args && `(${args})`} { ${fields} } }`);

  test("periods are cut to the range, keep their whole keys, and follow the filter's zone", async () => {
    await api.save([work("outage", "2023-06-30T20:00Z", null)]);
    const { periods } = await stats(
      'during: "2023-06-30 12:00 to now", filter: { timeZone: "Europe/Berlin" }',
      "periods(by: MONTH) { key range { start end } stats { sum { clock } coverage weeks: periods(by: WEEK) { key } } }",
    );
    const weeks = (...numbers: number[]) => numbers.map((number) => ({ key: `2023-W${number}` }));
    expect(periods).toEqual([
      {
        key: "2023-06",
        range: { start: "2023-06-30T10:00:00Z", end: "2023-06-30T22:00:00Z" },
        stats: { sum: { clock: "2:00:00" }, coverage: 1 / 6, weeks: weeks(26) },
      },
      {
        key: "2023-07",
        range: { start: "2023-06-30T22:00:00Z", end: expect.stringMatching(/^2023-07-15T17:03/) },
        stats: { sum: expect.anything(), coverage: 1, weeks: weeks(26, 27, 28) },
      },
    ]);
  });

  test.each(["count", "count max { iso }"])(
    "an open interval is in no period after now: %s",
    async (fields) => {
      await api.save([work("running", "2023-07-15 09:00", null), work("to come", "2023-07-16 09:00", null)]);
      const { periods } = await stats('during: "2023-07-15/P2D"', `periods(by: DAY) { stats { ${fields} } }`);
      expect(periods.map(({ stats }: any) => stats.count)).toEqual([1, 0]);
    },
  );

  test("where takes the zone of the where around it", async () => {
    await api.save([work("a", "2023-06-01T09:00Z", null)]);
    const inner = 'where(filter: { startsIn: "2023-05-31" }) { count }';
    expect(
      await stats("", `${inner} far: where(filter: { timeZone: "Pacific/Honolulu" }) { ${inner} }`),
    ).toEqual({
      where: { count: 0 },
      far: { where: { count: 1 } },
    });
  });

  test("by start, an interval is billed once, even one that outlasts a bigint", async () => {
    await api.save([
      work("night", "2023-06-30 23:55", "start+15m", { rate: "100" }),
      work("lease", "2023-07-01", "9999"),
    ]);
    const bills = (byStart: boolean) =>
      `periods(by: MONTH, byStart: ${byStart}) { stats { amount(rate: "rate", roundEach: "15m") { value unpriced } span { end } } }`;
    const { whole, cut } = await stats('during: "2023-06/P2M"', `whole: ${bills(true)} cut: ${bills(false)}`);
    const told = (periods: any[]) =>
      periods.map(
        ({ stats: { amount, span } }) => `${amount.value} ${amount.unpriced} ${span.end.slice(0, 10)}`,
      );
    expect(told(whole)).toEqual(["25.00 0 2023-07-01", "0.00 1 9999-01-01"]);
    expect(told(cut)).toEqual(["25.00 0 2023-07-01", "25.00 1 2023-08-01"]);
  });

  test.each<[string[], string, string, number]>([
    [["0.01", "0.01", "0.01"], "", "0.01", 0],
    [["0.015"], "", "0.01", 0],
    [["-0.015"], "", "-0.01", 0],
    [["0.0149999999999999999999999999999"], "", "0.00", 0],
    [["-0.001"], "", "0.00", 0],
    [["100"], ", decimals: 20", "33.33333333333333333333", 0],
    [["7.5"], ", decimals: 0", "3", 0],
    [["90071992547409930"], "", "30023997515803310.00", 0],
    [["95.50"], ', roundEach: "15m", mode: HALF_EXPAND', "23.88", 0],
    [
      ["3", "", "NaN", "1e3", "9,50", "€9", " 9", "9\n", "٩", "Infinity", "1.", "9".repeat(200)],
      "",
      "1.00",
      11,
    ],
  ])("twenty minutes at each of %j%s", async (rates, args, value, unpriced) => {
    await api.save(
      rates.map((rate, index) => work(`n${index}`, "2023", "start+20m", { 'the "rate"': rate })),
    );
    expect(await stats("", `amount(rate: "the \\"rate\\""${args}) { value unpriced }`)).toEqual({
      amount: { value, unpriced },
    });
  });

  test("listed groups come in their order, with the empty ones, however many there are", async () => {
    await api.save([work("a", "2023-07-03 09:00", "start+1h", { user: "u29" })]);
    const keys = Array.from({ length: 30 }, (_, index) => `u${index}`);
    const { groups } = await stats(
      'during: "2023-07-03", schedule: {}',
      `groups(by: ATTRIBUTE, attribute: "user", keys: ${JSON.stringify(keys)}) { key stats { sum { clock } mean { clock } gaps { start } attributeKeys } }`,
    );
    expect(groups.map(({ key }: any) => key)).toEqual(keys);
    expect(groups.slice(-2).map(({ stats }: any) => stats)).toEqual([
      { sum: { clock: "0:00:00" }, mean: null, gaps: [{ start: "2023-07-03T09:00:00Z" }], attributeKeys: [] },
      {
        sum: { clock: "1:00:00" },
        mean: { clock: "1:00:00" },
        gaps: [{ start: "2023-07-03T10:00:00Z" }],
        attributeKeys: ["user"],
      },
    ]);
  });

  test("each place in the tree takes one statement, whatever the number of its parts", async () => {
    await api.save(["a", "b", "c"].map((user) => work(user, "2023-01-01", null, { user })));
    const seen = watchReports();
    await stats(
      'during: "2023"',
      'periods(by: WEEK) { stats { groups(by: ATTRIBUTE, attribute: "user") { stats { count where(filter: { open: true }) { count max { iso } } } } } }',
    );
    expect(seen).toEqual({ snapshots: 1, statements: 2 });
  });

  test("long intervals in short periods are summed and covered, and refused where each would have to be cut", async () => {
    await api.save(Array.from({ length: 300 }, (_, index) => work(`n${index}`, "2022", "2023")));
    const hours = (fields: string) =>
      `{ intervalStats(during: "2022") { periods(by: HOUR) { stats { ${fields} } } } }`;
    const { periods } = await api.get(hours("count sum { clock } coverage"));
    expect(periods).toEqual(
      Array(8760).fill({ stats: { count: 300, sum: { clock: "300:00:00" }, coverage: 1 } }),
    );
    const { errors } = await api.reply(hours("count max { iso }").replace("2022", "2022-01/P10M"));
    expect(errors[0]).toMatchObject({
      message: expect.stringMatching(/^These intervals cross .* filter\.$/),
      extensions: { code: "LIMIT_EXCEEDED" },
    });
  });

  test.each([
    ["", "periods(by: DAY) { key }", "BAD_USER_INPUT", "during"],
    ['during: "2023"', "periods(by: MINUTE) { key }", "LIMIT_EXCEEDED", undefined],
    ['during: "2023"', "periods(by: MONTH, step: 5) { key }", "BAD_USER_INPUT", "step"],
    ["", 'amount(rate: "rate", decimals: -1) { value }', "BAD_USER_INPUT", "decimals"],
    ["", 'amount(rate: " ") { value }', "BAD_USER_INPUT", "rate"],
    ["", 'groups(by: TAG, keys: ["a"], skip: 1) { key }', "BAD_USER_INPUT", "skip"],
    ["", 'groups(by: STATUS, keys: ["DONE"]) { key }', "BAD_USER_INPUT", "keys"],
    ["", 'where(filter: { endsIn: "soon" }) { count }', "INVALID_TIME", "endsIn"],
  ])("(%s) { %s } is refused", async (args, fields, code, field) => {
    const { errors } = await api.reply(`{ intervalStats${args && `(${args})`} { ${fields} } }`);
    expect(errors[0].extensions).toEqual({ code, field });
  });
});
