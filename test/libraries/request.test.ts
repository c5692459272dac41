import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { describe, expect, onTestFinished, test } from "vitest";
import { httpAddon } from "../../apis/http.js";
import { introspectionAddon } from "../../apis/introspection.js";
import { DEFAULT_SETTINGS } from "../../src/base/settings/index.js";
import { ENGINES } from "../../src/lua/index.js";
import { bootTestComputer } from "../support/computer.js";

async function echoServer() {
  const server = createServer(async (request, response) => {
    const body = await text(request);
    response.setHeader("Set-Cookie", ["a=1; Expires=Wed, 21 Oct 2099 07:28:00 GMT", "b=2; Path=/"]);
    response.statusCode = request.url === "/missing" ? 404 : 200;
    response.end([request.method, request.headers.cookie, request.headers["x-test"], body].join(" "));
  }).listen(0, "127.0.0.1");
  onTestFinished(() => void server.close());
  await once(server, "listening");
  return `http://127.0.0.1:${server.address().port}`;
}

describe.each(ENGINES)("syn.request on %s", (engine) => {
  const boot = (httpAllow) =>
    bootTestComputer({
      engine,
      addons: [httpAddon(), introspectionAddon()],
      settings: { ...DEFAULT_SETTINGS, httpAllow },
    });

  test("sends and receives bodies, headers and cookies", async () => {
    const [url, computer] = [await echoServer(), await boot(["127.0.0.1"])];
    const [answer, missing] = await computer.run(`
      return syn.request { Url = "${url}", Method = "put", Body = "hi", Cookies = { c = 3 }, Headers = { ["X-Test"] = "x" } },
        syn.request { Url = "${url}/missing" }`);
    expect(answer).toMatchObject({ Success: true, StatusCode: 200, StatusMessage: "OK", Body: "PUT c=3 x hi" });
    expect(answer.Cookies).toEqual({ a: "1", b: "2" });
    expect(missing).toMatchObject({ Success: false, StatusCode: 404 });
    await expect(computer.run(`syn.request { Url = "${url}", Body = "" }`)).rejects.toThrow("cannot have a body");
  });

  test("obeys the computer's HTTP rules", async () => {
    const [url, computer] = [await echoServer(), await boot([])];
    await expect(computer.run(`syn.request { Url = "${url}" }`)).rejects.toThrow("not permitted");
  });
});
