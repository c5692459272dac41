import { execFileSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { moonrack, temporaryFolder } from "../support/cli.js";
import { needs } from "../support/needs.js";
import { eventually, startServer } from "../support/server.js";
import { expectUsersOn, startNats, TestCluster } from "./support.js";

describe.runIf(needs("nats-server"))("a cluster", () => {
  test("keeps what was closed or uploaded just before a node's death, and reboots that computer", async () => {
    const cluster = new TestCluster(await startNats(), { leaseTime: 5, checkpointEvery: 600 });
    const doomed = await cluster.addNode();
    let user = await doomed.signIn("player1");
    const id = await user.create();
    const heir = await cluster.addNode();
    const upload = randomBytes(600_000).toString("latin1");
    await user.write(id, "folder/upload", upload);
    await user.start(
      id,
      `local function save(path, mode, text) local file = fs.open(path, mode) file.write(text) file.close() end
      save("draft", "w", "one") save("draft", "a", ", two") save("gone", "w", "")
      fs.move("draft", "folder/saved") fs.delete("gone")
      local log = fs.open("log", "w") log.write("flushed") log.flush() log.write(", not flushed")
      print("confirmed") read()`,
    );
    await user.see(id, "confirmed");
    await doomed.stop("SIGKILL");

    await expectUsersOn(heir, ["player1"]);
    user = await heir.signIn("player1");
    await user.see(id, /newer\s+than\s+its\s+snapshot/);
    expect((await user.read(id, "folder/upload")) === upload).toBe(true);
    expect([await user.read(id, "folder/saved"), await user.read(id, "log")]).toEqual(["one, two", "flushed"]);
    const { entries } = await user.request("listFiles", { computer: id, path: "" });
    expect(entries.map(({ name }) => name)).toEqual(["folder", "log", "program.lua", "rom"]);
  }, 120_000);

  test("loses, repeats and reorders no modem message in a drain, from either node", async () => {
    const cluster = new TestCluster(await startNats(), {});
    const drained = await cluster.addNode();
    const sender = `
      local modem, count = peripheral.wrap("back"), 0
      print("sending")
      while true do
        for _ = 1, 3 do count = count + 1 modem.transmit(9, os.getComputerID(), count) end
        sleep(0.05)
      end`;
    const receiver = await drained.signIn("player1");
    const id = await receiver.create();
    await receiver.start(
      id,
      `local last, total = {}, 0
      peripheral.call("back", "open", 9) print("listening")
      while true do
        local _, _, _, from, count = os.pullEvent("modem_message")
        if count ~= (last[from] or 0) + 1 then error(("%d after %s"):format(count, tostring(last[from]))) end
        last[from], total = count, total + 1
        if total % 20 == 0 then print("heard " .. total) end
      end`,
    );
    await receiver.see(id, "listening");
    const send = async (name) => {
      const user = await drained.signIn(name);
      const computer = await user.create();
      await user.start(computer, sender);
      await user.see(computer, "sending");
    };
    await send("player2");
    const other = await cluster.addNode();
    await send("player3");
    await expectUsersOn(other, ["player3"]);

    await (await drained.signIn("admin")).request("drain");
    const heard = () => Number([...receiver.screen(id).matchAll(/heard (\d+)/g)].at(-1)?.[1] ?? 0);
    const goal = heard() + 200;
    await eventually(() => expect(heard() > goal || /after/.test(receiver.screen(id))).toBe(true));
    expect(receiver.screen(id)).not.toContain("after");
    expect(await drained.stop()).toBe(0);
  }, 120_000);

  test("says that JetStream is full, keeps running, lets users delete, and then recovers", async () => {
    const folder = temporaryFolder();
    const settings = temporaryFolder({ "nats.conf": `jetstream { store_dir: "${folder}", max_file_store: 4MB }` });
    const nats = await startNats(["--config", join(settings, "nats.conf")]);
    const node = await new TestCluster(nats, { checkpointEvery: 0.3 }).addNode();
    const user = await node.signIn("player1");
    const health = async () => (await fetch(`${node.url}/healthz`)).text();
    const filled = [];
    const fill = async () => {
      while (filled.length < 8) {
        filled.push((await user.request("create")).id);
        await user.client.diskOf(filled.at(-1)).write("large", randomBytes(700_000));
      }
    };
    await expect(fill()).rejects.toThrow("JetStream store is full");
    await eventually(async () => expect(await health()).toContain("JetStream store is full"));
    await user.see(filled[0], /^>/m);
    user.type(filled[0], "rm large\nid\n");
    await user.see(filled[0], "This is computer");

    await user.request("deleteFile", { computer: filled[1], path: "large" });
    for (const computer of filled.slice(2)) await user.request("destroy", { computer });
    await eventually(async () => expect(await health()).toMatch(/^ok/));
    await eventually(() => user.client.diskOf(filled[0]).write("again", randomBytes(300_000)));
    expect(await node.stop()).toBe(0);
  }, 120_000);

  test.runIf(needs("openssl"))("checks the certificate of NATS against the address that it was given", async () => {
    const start = async (name) => {
      const [cert, key] = ["cert.pem", "key.pem"].map((file) => join(temporaryFolder(), file));
      const request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=nats";
      const names = ["-addext", `subjectAltName=${name}`];
      execFileSync("openssl", [...request.split(" "), ...names, "-out", cert, "-keyout", key], { stdio: "ignore" });
      const nats = await startNats(["-js", "-sd", temporaryFolder(), "--tls", "--tlscert", cert, "--tlskey", key]);
      return { args: ["--nats", nats.url.replace("nats:", "tls:")], env: { NODE_EXTRA_CA_CERTS: cert } };
    };
    await startServer(await start("IP:127.0.0.1"));
    const { args, env } = await start("DNS:localhost");
    const refused = await moonrack(["serve", "--port", "0", ...args], { env });
    expect(refused).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("127.0.0.1 is not in the cert's list"),
    });
  });
});
