import { once } from "node:events";
import { buffer } from "node:stream/consumers";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { ENGINES } from "../../src/lua/index.js";
import { moonrack, temporaryFolder } from "../support/cli.js";
import { LOOPBACK, online, serve } from "./support.js";

const MIB = 1024 * 1024;

async function echo(request, response) {
  const [, route, argument] = /^\/(\w*)\/?(.*)/.exec(request.url);
  const body = await buffer(request);
  if (/^30\d$/.test(route)) response.writeHead(Number(route), { Location: decodeURI(argument) || request.url }).end();
  else if (route === "missing") response.writeHead(404).end("no such page");
  else if (route === "bytes") response.end(Buffer.alloc(Number(argument)));
  else if (route === "gzip") response.setHeader("Content-Encoding", "gzip").end(gzipSync(Buffer.alloc(+argument)));
  else if (route === "cut") response.setHeader("Content-Length", 99).write("part", () => response.destroy());
  else if (route !== "silent") {
    response.setHeader("X-Seen", [request.method, request.headers.authorization ?? "anonymous"]).end(body);
  }
}

describe.each(ENGINES)("on %s", (engine) => {
  async function run(source, settings) {
    const site = await serve(echo);
    return (await online(engine, settings)).run(`local url, port = "${site.url}", ${site.port} ${source}`);
  }

  test("a binary body goes and comes back, with its status and headers", async () => {
    expect(
      await run(`
        local response = http.post(url, "\\0\\255\\200line\\r\\nrest", { Authorization = "me", ["Content-Length"] = "1" }, true)
        return response.read(), response.readLine(), response.readAll(), response.getResponseHeaders()["X-Seen"],
          response.getResponseCode()`),
    ).toEqual([0, "\xff\xc8line", "rest", "POST,me", 200, "OK"]);
  });

  test("an error status fails with its text, and still has a body", async () => {
    expect(
      await run(`local ok, why, response = http.get(url .. "/missing") return ok, why, response.readAll()`),
    ).toEqual([undefined, "Not Found", "no such page"]);
  });

  test("redirects keep the method and body, except 303, and keep credentials only on one server", async () => {
    expect(
      await run(
        `local function follow(path, redirect)
          local response = assert(http.post { url = url .. path, method = "PUT", body = "!", redirect = redirect,
            headers = { Authorization = "me" } })
          return (response.getResponseHeaders()["X-Seen"] or response.getResponseCode()) .. response.readAll()
        end
        return follow("/307//"), follow("/303//"), follow("/302/http://other.test:" .. port), follow("/302//", false)`,
        { httpAllow: ["*.test"] },
      ),
    ).toEqual(["PUT,me!", "GET,me", "PUT,anonymous!", "302"]);
  });

  test("the statuses that redirect are the game's, and a redirect that goes nowhere is the response", async () => {
    expect(
      await run(
        `local function status(path) return (assert(http.get(url .. path)).getResponseCode()) end
        local statuses = {}
        for code = 300, 308 do statuses[#statuses + 1] = status("/" .. code .. "//") end
        return statuses, status("/302"), status("/302//301//"), status("/302//301//307//")`,
        { httpRedirects: 2 },
      ),
    ).toEqual([[200, 200, 200, 200, 304, 200, 306, 200, 308], 302, 200, 307]);
  });

  test("a path goes as it was typed, and the headers that the game writes cannot be replaced", async () => {
    const seen = [];
    const site = await serve((request, response) => {
      seen.push(request);
      response.writeHead(request.url === "/from/here" ? 302 : 200, { Location: "../to?it's" }).end();
    });
    const paths = ["/files/../notes.txt", "/files/./a", "/files/%2e%2e/b", "/find?name=o'clock&list[]=1", "//a?"];
    const computer = await online(engine);
    await computer.run(`
      for _, path in ipairs { "${paths.join('", "')}", "?a#b", "/from/here" } do assert(http.get("${site.url}" .. path)) end
      http.get("${site.url}", { Host = "other.test", Connection = "keep-alive", ["user-agent"] = "mine", A = "1", a = "1" })`);
    expect(seen.map(({ url }) => url)).toEqual([...paths, "/?a", "/from/here", "/to?it's", "/"]);
    expect(seen[0].headers["user-agent"]).toBe("computercraft/1.120.2");
    const wanted = { host: `site.test:${site.port}`, connection: "close", "user-agent": "mine", a: "1, 1" };
    expect(seen.at(-1).headers).toMatchObject(wanted);
  });

  test("each failure has its reason", async () => {
    const cases = {
      'url .. "/a[1]"': "URL malformed",
      'url .. "/302/file:///x"': "Invalid protocol 'file'",
      'url .. "/bytes/1001"': "Response is too large",
      'url .. "/gzip/100000"': "Response is too large",
      'url .. "/cut"': "Could not connect",
      '{ url = url .. "/silent", timeout = 0.05 }': "Timed out",
      '{ url = url, headers = { a = ("x"):rep(1e5) } }': "URL and headers are too large",
      '"https://site.test:" .. port': "Could not create a secure connection",
      '"http://missing.test"': "Unknown host",
      '"site.test"': "Must specify http or https",
      '"ftp://site.test"': "Invalid protocol 'ftp'",
      'url .. "/a b"': "URL malformed",
    };
    const calls = Object.keys(cases).map((target) => `(select(2, http.get(${target})))`);
    expect(
      await run(`return #http.get(url .. "/gzip/1000").readAll(), (select(2, http.post(url, "12345"))), ${calls}`, {
        httpDownload: 1000,
        httpUpload: 4,
      }),
    ).toEqual([1000, "Request body is too large", ...Object.values(cases)]);
  });

  test("a header cannot carry another", async () => {
    await expect(run(`http.get(url, { a = "b\\r\\nX: y" })`)).rejects.toThrow("prohibited character");
  });

  test("a refused address is never connected to, however it is spelled or reached", async () => {
    const [open, closed] = [await serve(echo), await serve(echo)];
    const computer = await online(engine);
    for (const host of ["private.test", "127.0.0.1", "2130706433", "0x7f.1", "[::ffff:127.0.0.1]"]) {
      const target = `${host}:${closed.port}`;
      const reasons = await computer.run(`
        local function why(_, reason) return reason end
        return why(http.get("http://${target}")), why(http.get("${open.url}/302/http://${encodeURI(target)}")),
          why(http.checkURL("http://${target}")), why(http.websocket("ws://${target}"))`);
      expect(reasons).toEqual(Array(4).fill("Domain not permitted"));
    }
    expect(computer.advice).toContain("--http-allow private.test");
    expect(closed.connections).toBe(0);
  });

  test("a name is resolved once, so it cannot change between the check and the connection", async () => {
    const site = await serve(echo);
    const answers = [LOOPBACK];
    const computer = await online(engine, { httpAllow: ["127.0.0.1"] }, async () => answers.pop() ?? []);
    expect(await computer.run(`return http.get("${site.url}").getResponseCode()`)).toEqual([200, "OK"]);
  });

  test("requests past the limit wait their turn, and past the queue are refused", async () => {
    let [active, most] = [0, 0];
    const site = await serve((_, response) => {
      most = Math.max(most, ++active);
      setImmediate(() => response.end(`${active--}`));
    });
    const computer = await online(engine, { httpRequests: 1, httpQueue: 4 });
    expect(
      await computer.run(`
        for i = 1, 5 do http.request("${site.url}") end
        local _, why = pcall(http.request, "${site.url}")
        for i = 1, 5 do os.pullEvent("http_success") end
        return why`),
    ).toEqual([expect.stringContaining("Too many ongoing HTTP requests")]);
    expect(most).toBe(1);
  });

  test("bodies count as memory while a script holds them, and no longer", async () => {
    const get = `assert(http.get(url .. "/bytes/${MIB}"))`;
    expect(await run(`for i = 1, 24 do ${get} end return "done"`, { memory: 8 })).toEqual(["done"]);
    await expect(run(`local t = {} for i = 1, 24 do t[i] = ${get} end`, { memory: 8 })).rejects.toThrow(/memory/);
  });

  test("virtual time waits for a response", async () => {
    expect(await run(`os.startTimer(5) http.request(url) return (os.pullEvent())`)).toEqual(["http_success"]);
  });

  test("shutting down cancels a request, and the next boot hears nothing of it", async () => {
    const site = await serve(() => {});
    const computer = await online(engine);
    computer.run(`http.get("${site.url}")`);
    const [, response] = await once(site.server, "request");
    computer.computer.reboot();
    await once(response, "close");
    expect(
      await computer.run(
        `os.startTimer(1) local name repeat name = os.pullEvent() until name ~= "harness" return name`,
      ),
    ).toEqual(["timer"]);
  });
});

test("run waits for a request, and obeys --http-allow and --no-http", async () => {
  const site = await serve((_, response) => response.end("hello"));
  const source = `local response, why = http.get("http://127.0.0.1:${site.port}") print(why or response.readAll())`;
  const cwd = temporaryFolder({ "get.lua": source });
  const output = (...flags) => moonrack(["run", ...flags, "get.lua"], { cwd });
  expect((await output()).stderr).toMatch(/--http-allow 127\.0\.0\.1/);
  expect((await output("--http-allow", "127.0.0.1", "--no-http")).stderr).toMatch(/httpEnabled/);
  expect(site.connections).toBe(0);
  expect((await output("--http-allow", "127.0.0.1")).stdout).toBe("hello\n");
});
