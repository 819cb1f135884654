import { useService } from "../support/service";

const api = useService();

test("every region has holidays", async () => {
  const codes = (await api.get("{ holidayRegions { code } }")).map(({ code }: any) => code);
  const empty = [];
  for (const code of codes)
    if ((await api.get(`{ holidays(region: "${code}", during: "2026") { date } }`)).length === 0)
      empty.push(code);
  expect([codes.length > 600, empty]).toEqual([true, []]);
});
