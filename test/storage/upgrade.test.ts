/**
 * What release 0.1.0 stored for a server, alone and in a cluster. player1 has a bot, and a turtle on their private
 * network that is shared with player2. It has dug a block, and waits for a key with a deleted file open. A user named
 * "gone" was removed while the server was stopped, and left a bot behind.
 */
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { headers } from "@nats-io/transport-node";
import { expect, test } from "vitest";
import { packagePath } from "../../src/node/paths.js";
import { NatsClient } from "../../src/server/cluster/nats-client.js";
import { startNats } from "../cluster/support.js";
import { temporaryFolder } from "../support/cli.js";
import { needs } from "../support/needs.js";
import { startServer } from "../support/server.js";

const fixture = (name) => gunzipSync(readFileSync(packagePath(`test/fixtures/server-0.1.0/${name}.gz`)));

async function expectEverythingKept(server) {
  server.tokens.set("player1", await server.user("reset", "player1"));
  const owner = await server.signIn("player1");
  expect(owner.welcome.computers).toMatchObject([{ owner: "player1", shares: [{ user: "player2", access: "view" }] }]);
  await owner.see(0, "ready");
  owner.type(0, "x");
  await owner.see(0, /42 +false +1 +deleted but open/);
  expect((await owner.request("readBot", { bot: "user/player1/Mine" })).source).toContain("private plan");
  const heir = await server.signIn("gone");
  await expect(heir.request("readBot", { bot: "user/gone/Left" })).rejects.toMatchObject({ code: "not_found" });
}

test("a server's world from 0.1.0 opens with all that its users own", async () => {
  const world = join(temporaryFolder(), "world.db");
  writeFileSync(world, fixture("world.db"));
  await expectEverythingKept(await startServer({ world }));
});

test.runIf(needs("nats-server"))("a cluster's streams from 0.1.0 open with all that its users own", async () => {
  const nats = await startNats();
  const client = await NatsClient.connect(nats.url);
  for (const { config, messages } of JSON.parse(fixture("streams.json"))) {
    await client.manager.streams.add(config);
    // Checkpoints refer to sequence numbers, so each message that had been removed is stood in for.
    const filler = config.subjects[0].replace(">", "filler");
    for (const message of messages) {
      const { subject = filler, data = "", operation } = message ?? {};
      const options = { headers: headers() };
      if (operation) options.headers.set("KV-Operation", operation);
      await client.jetStream.publish(subject, Buffer.from(data, "base64"), options);
    }
    await client.manager.streams.purge(config.name, { filter: filler });
  }
  await client.close();
  await expectEverythingKept(await startServer({ args: ["--nats", nats.url] }));
});
