import { expect, onTestFinished } from "vitest";
import { NatsClient } from "../../src/server/cluster/nats-client.js";
import { NatsStore } from "../../src/server/cluster/nats-store.js";
import { userNameOf } from "../../src/server/store/user-id.js";
import { temporaryFolder } from "../support/cli.js";
import { NatsServer } from "../support/nats.js";
import { eventually, startServer } from "../support/server.js";

export async function startNats(args) {
  const nats = await new NatsServer(temporaryFolder(), args).start();
  onTestFinished(() => nats.stop());
  return nats;
}

/** What one node has of the cluster's store, without a server around it. */
export async function openStore(nats) {
  const store = await NatsStore.open(await NatsClient.connect(nats.url), "test", 1);
  onTestFinished(() => store.close());
  return store;
}

/** Real nodes on a NATS of their own. They share their `tokens`, so any of them can sign anybody in. */
export class TestCluster {
  tokens = new Map();

  constructor(nats, settings) {
    this.nats = nats;
    this.settings = settings;
  }

  async addNode({ extraArgs = [], ...options } = {}) {
    const args = ["--nats", this.nats.url, ...extraArgs];
    const node = await startServer({ args, settings: this.settings, ...options });
    for (const [name, token] of node.tokens) this.tokens.set(name, token);
    node.tokens = this.tokens;
    node.adminToken = this.tokens.get("admin");
    return node;
  }
}

/** Waits until users whose computers are busy have a checkpoint from after this call. The first may be under way. */
export async function awaitCheckpoints(nats, names) {
  const seen = [];
  (await openStore(nats)).claims.on("change", (id) => seen.push(userNameOf(id)));
  for (const name of names)
    await eventually(() => expect(seen.filter((each) => each === name).length).toBeGreaterThan(1));
}

export async function usersOn(node) {
  const admin = await node.signIn("admin");
  const { workers } = await admin.request("overview");
  admin.client.close();
  return workers.flatMap(({ users }) => users).sort();
}

export const expectUsersOn = (node, users) => eventually(async () => expect(await usersOn(node)).toEqual(users));
