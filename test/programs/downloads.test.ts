import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { createServer } from "node:https";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { describe, expect, test } from "vitest";
import { WebSocketServer } from "ws";
import { ENGINES } from "../../src/lua/index.js";
import { online, serve } from "../http/support.js";
import { moonrack, temporaryFolder } from "../support/cli.js";
import { needs } from "../support/needs.js";
import { contents, shell } from "./support.js";

const EVERY_BYTE = Buffer.from(Array.from({ length: 256 }, (_, byte) => byte));

const PAGES = {
  "/bytes.bin": EVERY_BYTE,
  "/hello.lua": '\ufeffprint("hello", ...)\r\n',
  "/tune.dfpwm": Buffer.alloc(6000, 0x0f),
  "/raw/abc": 'print("pasted", ...)',
};

async function answer(request, response) {
  const path = request.url.split("?")[0];
  if (path === "/moved") return response.writeHead(302, { location: "/bytes.bin" }).end();
  const form = new URLSearchParams(await text(request));
  const isUpload = form.get("api_dev_key") === "key" && form.get("api_paste_code") === PAGES["/raw/abc"];
  const page = isUpload ? "https://pastebin.com/xyz" : PAGES[path];
  response.writeHead(page ? 200 : 404, { "content-type": "text/plain; charset=utf-8" }).end(page);
}

describe.each(ENGINES)("programs that download, on %s", (engine) => {
  test("wget saves every byte, runs a program, and says what went wrong", async () => {
    const { url } = await serve(answer);
    const computer = await online(engine);
    await shell(computer, `wget ${url}/moved copy`);
    expect(await contents(computer, "copy")).toBe(EVERY_BYTE.toString("latin1"));
    expect(await shell(computer, `wget run ${url}/hello.lua you`)).toMatch(/Success.\nhello\tyou\n$/);
    expect(await shell(computer, `wget ${url}/gone`)).toMatch(/\.\.\. Not Found\n$/);
  });

  test("pastebin gets, runs and puts", async () => {
    const { url } = await serve(answer);
    const computer = await online(engine);
    await computer.run(`
      for _, name in ipairs { "get", "post" } do
        local send = http[name]
        http[name] = function(url, ...) return send(url:gsub("^https://pastebin.com", "${url}"), ...) end
      end
      settings.set("pastebin.api_key", "key")`);
    expect(await shell(computer, "pastebin get abc paste")).toContain("Downloaded as paste");
    expect(await shell(computer, "pastebin run abc 1")).toMatch(/pasted\t1\n$/);
    expect(await shell(computer, "pastebin put paste")).toContain("Uploaded as https://pastebin.com/xyz");
  });

  test("speaker plays DFPWM from a URL", async () => {
    const { port } = await serve(answer);
    const cwd = temporaryFolder({ "main.lua": `shell.run("speaker play http://127.0.0.1:${port}/tune.dfpwm")` });
    const options = ["--engine", engine, "--clock", "virtual", "--attach", "top=speaker:out.wav"];
    await moonrack(["run", ...options, "--http-allow", `127.0.0.1:${port}`, "main.lua"], { cwd });
    expect(readFileSync(join(cwd, "out.wav")).readUInt32LE(40)).toBe(48_000);
  });
});

test.runIf(needs("openssl"))("HTTPS and WSS reach a server whose certificate is trusted, and no other", async () => {
  const cwd = temporaryFolder({
    "main.lua": `
      local response, reason = http.get("https://" .. ... .. "/raw/abc")
      print(response and response.readAll() or reason)
      local socket, reason = http.websocket("wss://" .. ...)
      print(socket and socket.receive() or reason)`,
  });
  const request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -keyout key -out cert";
  const names = "-subj /CN=test -addext subjectAltName=IP:127.0.0.1";
  execFileSync("openssl", `${request} ${names}`.split(" "), { cwd, stdio: "ignore" });
  const server = createServer({ key: readFileSync(join(cwd, "key")), cert: readFileSync(join(cwd, "cert")) });
  new WebSocketServer({ server }).on("connection", (socket) => socket.send("welcome"));
  const host = `127.0.0.1:${(await serve(answer, server)).port}`;
  const run = async (env) => (await moonrack(["run", "--http-allow", host, "main.lua", host], { cwd, env })).stdout;

  expect(await run({ NODE_EXTRA_CA_CERTS: join(cwd, "cert") })).toBe(`${PAGES["/raw/abc"]}\nwelcome\n`);
  expect(await run({})).toBe("Could not create a secure connection\n".repeat(2));
});
