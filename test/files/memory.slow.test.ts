import { describeOnServer, newDatabase } from "../support/databases";
import { start } from "../support/processes";

describeOnServer("memory", () => {
  test("a wide file is read under a small heap", async () => {
    const { api } = await start({
      ...(await newDatabase("server")),
      NODE_OPTIONS: "--max-old-space-size=96",
    });
    const spare = ",spare".repeat(400);
    const rows = Array.from({ length: 8000 }, (_, index) => `n${index},2024${spare}`);
    expect(await api.import(`name,start${spare}\n${rows.join("\n")}`)).toMatchObject({ created: 8000 });
  });
});
