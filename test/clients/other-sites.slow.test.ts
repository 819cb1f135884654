/** What a page from another site can do, in a real browser. */
import { once } from "node:events";
import { createServer } from "node:http";
import { chromium } from "playwright-core";
import { useService } from "../support/service";

const executablePath = process.env.TEST_CHROMIUM;
const api = useService("embedded", { ALLOWED_HOSTS: "timediff.test" });

// A browser sends Sec-Fetch-Site to loopback, but not to a plain HTTP name.
(executablePath ? test : test.skip).each(["127.0.0.1", "timediff.test"])(
  "no query of another site's page runs on %s, while the service's own do",
  async (host) => {
    const other = createServer((_request, response) =>
      response.setHeader("content-type", "text/html").end("<body>"),
    ).listen(0, "127.0.0.1");
    await once(other, "listening");
    const browser = await chromium.launch({
      executablePath,
      args: [
        "--disable-background-networking",
        "--no-proxy-server",
        "--host-resolver-rules=MAP *.test 127.0.0.1",
      ],
    });
    try {
      const page = await browser.newPage();
      const origin = api.url.replace("127.0.0.1", host);
      const address = `${origin}/graphql?query={intervals{totalCount}}`;
      await page.goto(`http://other.test:${(other.address() as any).port}/`);
      api.logs.length = 0;
      const read = await page.evaluate(`(async () => {
      const address = ${JSON.stringify(address)};
      const body = JSON.stringify({ query: 'mutation { createInterval(input: { name: "a", start: "2024" }) { id } }' });
      const tries = [{}, { mode: "no-cors" }, { mode: "no-cors", referrerPolicy: "no-referrer", headers: { accept: "application/graphql-response+json", "user-agent": "node" } },
        { headers: { "apollo-require-preflight": "1" } }, { method: "POST", mode: "no-cors", body }, { method: "POST", body, headers: { "content-type": "application/json" } }];
      for (const tag of ["img", "script"])
        await new Promise((done) => document.body.append(Object.assign(document.createElement(tag), { referrerPolicy: "no-referrer", onload: done, onerror: done, src: address })));
      return Promise.all(tries.map((init) => fetch(address, init).then((response) => response.text(), () => "")));
    })()`);
      expect(read).toEqual(Array(6).fill(""));
      const statuses = api.logs.filter(({ route }) => route === "/graphql").map(({ status }) => status);
      expect(statuses.length).toBeGreaterThanOrEqual(6);
      expect(statuses.filter((status) => status < 400)).toEqual([]);

      await page.goto(`${origin}/healthz`);
      expect(
        await page.evaluate(`fetch(${JSON.stringify(address)}).then((response) => response.json())`),
      ).toEqual({ data: { intervals: { totalCount: 0 } } });
    } finally {
      await browser.close();
      other.close();
    }
  },
);
