import { once } from "node:events";
import { join } from "node:path";
import { afterAll, expect, onTestFinished, vi } from "vitest";
import { screenText } from "../../src/computer/terminal/index.js";
import { connect } from "../../src/node/remote/connect.js";
import { applyScreen } from "../../src/protocol/index.js";
import { moonrack, startMoonrack, temporaryFolder } from "./cli.js";

/** Tries until the check passes. It is patient, since the machine may be busy. */
export const eventually = (check) => vi.waitFor(check, { timeout: 60_000, interval: 20 });

/** Writes a plugin, and answers the options that load it. */
export const pluginOptions = (source) => ["--plugin", join(temporaryFolder({ "plugin.mjs": source }), "plugin.mjs")];

/** A real `moonrack serve` on a free port, with a world of its own. It is ended with the test. */
export async function startServer({
  args = [],
  settings = {},
  workers = 1,
  claimsAdmin = true,
  world,
  ...launch
} = {}) {
  // On a busy machine every worker seems out of time, so users move for load only where a test asks for that.
  const options = Object.entries({ rebalanceAfter: 0, ...settings }).flatMap(([name, value]) => [
    "--set",
    `${name}=${value}`,
  ]);
  const server = new TestServer(world ?? join(temporaryFolder({}, launch.atEnd), "world.db"), launch);
  server.claimsAdmin = claimsAdmin;
  server.args = ["--workers", `${workers}`, ...options, ...args];
  await server.start();
  return server;
}

/** One server for all the tests of a file. Each test that asks for it finds no user but the admin. */
export function useServer(options) {
  const cleanUps = [];
  let started: Promise<TestServer>;
  afterAll(() => {
    for (const cleanUp of cleanUps.reverse()) cleanUp();
  });
  return async () => {
    started ??= startServer({ ...options, atEnd: (cleanUp) => cleanUps.push(cleanUp) });
    const server = await started;
    const admin = await server.signIn("admin");
    for (const { name } of (await admin.request("users")).users) {
      if (name !== "admin") await admin.request("removeUser", { name });
    }
    server.tokens = new Map([["admin", server.adminToken]]);
    return server;
  };
}

class TestServer {
  port = 0;
  stdout = "";
  /** Everything on stderr. */
  log = "";
  tokens = new Map();
  /** For `ws`, such as `ca`. */
  socketOptions = {};

  constructor(world, launch) {
    this.world = world;
    this.launch = launch;
  }

  /** After a stop, it listens on the same port again. */
  async start() {
    const from = this.stdout.length;
    const child = startMoonrack(["serve", "--world", this.world, "--port", `${this.port}`, ...this.args], this.launch);
    this.process = child;
    this.exited = once(child, "close").then(([status]) => status);
    child.stderr.on("data", (text) => {
      this.log += text;
    });
    await new Promise((resolve, reject) => {
      child.stdout.on("data", (text) => {
        this.stdout += text;
        if (this.stdout.endsWith("\n")) resolve();
      });
      this.exited.then(() => reject(new Error(`The server did not start: ${this.log}`)));
    });
    this.url = /https?:\/\/[^\s/]+/.exec(this.stdout.slice(from))[0];
    this.port = Number(new URL(this.url).port);
    this.linkToken = /#token=(\S+)/.exec(this.stdout.slice(from))?.[1];
    if (this.linkToken && this.claimsAdmin) await this.claimAdmin();
  }

  /** Follows the first admin's link. */
  async claimAdmin() {
    const client = this.connect({ token: this.linkToken });
    this.adminToken = (await client.welcome).token;
    this.tokens.set("admin", this.adminToken);
    client.close();
    await client.closed;
  }

  /** Answers the exit status. */
  stop(signal = "SIGTERM") {
    this.process.kill(signal);
    return this.exited;
  }

  async restart(signal) {
    await this.stop(signal);
    await this.start();
  }

  /** Runs `moonrack user` on its world, and answers what that printed. */
  async user(...args) {
    const { status, stdout, stderr } = await moonrack(["user", ...args, "--world", this.world]);
    expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
    return stdout.trim();
  }

  /** Answers the token. Without flags it takes up an invite, which is far quicker than starting a process. */
  async addUser(name, ...flags) {
    if (flags.length > 0 || !this.adminToken) this.tokens.set(name, await this.user("add", name, ...flags));
    else {
      const admin = await this.signIn("admin");
      const { code } = await admin.client.request("invite", {});
      const client = this.connect({ invite: code, name });
      this.tokens.set(name, (await client.welcome).token);
      for (const each of [client, admin.client]) each.close();
      await Promise.all([client.closed, admin.client.closed]);
    }
    return this.tokens.get(name);
  }

  /** A `Client` whose `welcome` has yet to be awaited. */
  connect(credentials) {
    const client = connect(this.url, credentials, this.socketOptions);
    onTestFinished(() => client.close());
    return client;
  }

  /** Opens a session, and first adds the user with any flags if there is none of that name. */
  async signIn(name, ...flags) {
    const token = this.tokens.get(name) ?? (await this.addUser(name, ...flags));
    const user = new TestUser(this.connect({ token }), token);
    user.welcome = await user.client.welcome;
    return user;
  }
}

class TestUser {
  /** What it has been told of each computer. */
  computers = new Map();
  /** Copies of the screens that it watches, by id and name. */
  screens = new Map();
  watched = new Set();
  runs = 0;

  constructor(client, token) {
    this.client = client;
    this.token = token;
    client.on("welcome", ({ computers }) => {
      for (const info of computers) this.computers.set(info.id, info);
    });
    client.on("computer", ({ info }) => this.computers.set(info.id, info));
    client.on("gone", ({ computer }) => this.computers.delete(computer));
    client.on("screen", (update) => {
      const key = `${update.computer}/${update.screen}`;
      this.screens.set(key, applyScreen(this.screens.get(key), update));
    });
  }

  request(type, fields = {}) {
    return this.client.request(type, fields);
  }

  /** Makes a computer and answers its id, once it shows its prompt. */
  async create(fields = {}) {
    const { id } = await this.request("create", fields);
    await this.see(id, /^>/m);
    return id;
  }

  screen(id, name = "terminal") {
    const terminal = this.screens.get(`${id}/${name}`);
    return terminal ? screenText(terminal) : "";
  }

  /** Watches a computer until one of its screens shows a text or a pattern. */
  async see(id, expected, name = "terminal") {
    if (!this.watched.has(id)) await this.request("watch", { computer: id });
    this.watched.add(id);
    await eventually(() => expect(this.screen(id, name)).toMatch(expected));
  }

  type(id, text) {
    for (const character of text) {
      const input = character === "\n" ? { type: "key", key: 257 } : { type: "char", text: character };
      this.client.send("input", { computer: id, input });
    }
  }

  write(id, path, text) {
    return this.client.diskOf(id).write(path, Buffer.from(text, "latin1"));
  }

  async read(id, path) {
    return Buffer.from(await this.client.diskOf(id).read(path)).toString("latin1");
  }

  /** Starts a program from the computer's prompt. */
  async start(id, lua) {
    await this.write(id, "program.lua", lua);
    this.type(id, "program\n");
  }

  /** Runs Lua from the computer's prompt, and answers its first result by way of JSON, or rejects with its error. */
  async run(id, lua) {
    const path = `result-${Date.now()}-${++this.runs}`;
    await this.start(
      id,
      `local ok, result = pcall(function() ${lua}\nend)
      local file = fs.open("${path}.part", "w")
      file.write(textutils.serializeJSON({ ok = ok, result = result }))
      file.close()
      fs.move("${path}.part", "${path}")`,
    );
    const { ok, result } = JSON.parse(await eventually(() => this.read(id, path)));
    if (!ok) throw new Error(result);
    return result;
  }
}
