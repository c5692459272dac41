/** What the operator sees and does: health, metrics, and the requests that are for admins. */
import { Counter, collectDefaultMetrics, Gauge, Registry } from "prom-client";
import { type Overview, Refusal, type Usage } from "../protocol/index.js";
import type { Extension } from "./extensions.js";
import { UNUSED } from "./hosting/viewers.js";
import type { Server } from "./server.js";
import { userNameOf } from "./store/user-id.js";

function overviewOf({ sessions, pool, directory, viewers, cluster }: Server): Overview {
  const computers = directory.computers
    .values()
    .filter(({ id }) => !cluster || pool.has(id))
    .map(({ id, owner, label, on }) => ({
      id,
      owner: userNameOf(owner),
      label,
      on,
      ...(viewers.usage.get(id) ?? UNUSED),
    }));
  return { sessions: sessions.count, workers: pool.workers, computers };
}

type Sample = readonly [labels: Record<string, string>, value: number];

function metricsOf(server: Server): Registry {
  const registry = new Registry();
  collectDefaultMetrics({ register: registry });
  /** As is the custom, a counter is what has a name that ends in `_total`. */
  const metric = (name: string, help: string, read: () => number | Sample[], labelNames: string[] = []): void => {
    const collect = (): void => {
      const samples = read();
      made.reset();
      for (const [labels, value] of typeof samples === "number" ? [[{}, samples] as Sample] : samples) {
        made.inc(labels, value);
      }
    };
    const configuration = { name: `moonrack_${name}`, help, labelNames, registers: [registry], collect };
    const made: Pick<Counter, "reset" | "inc"> = new (name.endsWith("_total") ? Counter : Gauge)(configuration);
  };
  const byUser = (name: string, help: string, read: (computer: Usage & { on: boolean }) => number): void =>
    metric(name, help, () => overviewOf(server).computers.map((each) => [{ user: each.owner }, read(each)]), ["user"]);
  const { pool, sessions, authenticator, accounts } = server;

  metric("users", "Accounts.", () => accounts.users.records.size);
  metric("sessions", "Clients and links that are signed in.", () => sessions.count);
  metric("workers", "Worker processes that are running.", () => pool.workers.length);
  metric("worker_memory_bytes", "Their resident memory.", () => pool.workers.reduce((sum, w) => sum + w.rssBytes, 0));
  metric("worker_restarts_total", "Workers that were replaced.", () => pool.restarts);
  metric("cpu_ceiling", "The least part of a core that a busy user is held to, for fairness.", () => pool.ceiling);
  metric("user_moves_total", "Users who were moved to another worker.", () => pool.moves);
  metric("dropped_packets_total", "Modem messages that found no room to wait.", () => pool.droppedPackets);
  metric("sign_in_failures_total", "Tokens and invites that were refused.", () => authenticator.failures);
  byUser("computers", "Computers.", () => 1);
  byUser("computers_on", "Computers that are on.", ({ on }) => Number(on));
  byUser("memory_bytes", "Memory that computers hold.", ({ memoryBytes }) => memoryBytes);
  byUser("cpu_seconds_total", "Time for which computers ran.", ({ cpuMs }) => cpuMs / 1000);
  byUser("dropped_events_total", "Events that found a full queue.", ({ droppedEvents }) => droppedEvents);
  return registry;
}

export const operations: Extension = (server) => {
  const { routes, requests, log } = server;
  const metrics = metricsOf(server);

  routes.app.get("/healthz", ({ text }) => {
    if (server.pool.workers.length === 0) throw new Refusal("unavailable", "No worker is running.");
    if (server.cluster?.problem) throw new Refusal("unavailable", server.cluster.problem);
    return text("ok\n");
  });
  routes.app.get("/metrics", routes.forAdmins, async ({ body }) =>
    body(await metrics.metrics(), 200, { "content-type": metrics.contentType }),
  );

  requests.addForAdmins("overview", () => overviewOf(server));
  requests.addForAdmins("invite", (terms, session) => {
    log.info({ user: session.user.name }, "invite made");
    return server.accounts.invite(terms);
  });
  requests.addForAdmins("drain", (_, session) => {
    if (!server.cluster)
      throw new Refusal("invalid", "This server is not in a cluster: it was started without --nats.");
    log.info({ user: session.user.name }, "draining");
    return server.cluster.drain();
  });
  requests.addForAdmins("stop", ({ computer }, session) => {
    if (!server.directory.computers.get(computer)) throw new Refusal("not_found", `There is no computer ${computer}.`);
    log.info({ user: session.user.name, computer }, "computer stopped by an admin");
    return server.host.ask(computer, { type: "power", action: "off" });
  });
};
