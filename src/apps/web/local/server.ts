/** Serves a site in this process to the browser client, on loopback, to whoever has its token. */
import { randomBytes } from "node:crypto";
import { WebSocketServer } from "ws";
import { messageOf } from "../../../base/errors.js";
import { CLOSE } from "../../../protocol/index.js";
import { isOwnOrigin, SignInRefusal } from "../../../server/http/authenticator.js";
import { browserClient } from "../../../server/http/browser-client.js";
import { Listener } from "../../../server/http/listener.js";
import { Routes } from "../../../server/http/routes.js";
import type { Site } from "../../../site/index.js";
import { describeFailure } from "../../../site/report.js";
import { Tab } from "./tab.js";

export class LocalServer {
  readonly token = randomBytes(24).toString("base64url");
  /** Those that have signed in. */
  readonly tabs = new Set<Tab>();
  private readonly listener: Listener;

  /** @param port 0 takes any that is free. */
  constructor(
    readonly site: Site,
    port: number,
    private readonly report: (message: string) => void,
  ) {
    this.listener = new Listener({ host: "127.0.0.1", port, trustProxy: false, settings: site.settings });
  }

  readonly fault = (error: unknown): void => this.report(`Internal error: ${messageOf(error)}`);

  /** Answers the link that signs in. */
  async listen(): Promise<string> {
    const { site, token, listener, fault } = this;
    const signIn = (): never => {
      throw new SignInRefusal("There are no accounts here.");
    };
    const routes = new Routes({ allowsOrigin: isOwnOrigin, signIn }, fault);
    const sockets = new WebSocketServer({ noServer: true, clientTracking: false, maxPayload: site.settings.frameSize });
    browserClient({ routes });
    routes.upgrades.set("/ws", (request, socket, head) =>
      sockets.handleUpgrade(request, socket, head, (opened) => new Tab(opened, this)),
    );
    this.relayEvents();
    site.on("fault", ({ error }) => fault(error));
    await listener.listen(routes, fault);
    return `${listener.url}/#token=${token}`;
  }

  close(): void {
    this.listener.stopAccepting();
    for (const tab of this.tabs) tab.close(CLOSE.goingAway, "Moonrack has stopped.");
    this.listener.dropConnections();
  }

  private relayEvents(): void {
    const { site, tabs } = this;
    const tell = (message: string): void => {
      this.report(message);
      for (const tab of tabs) tab.send({ type: "failure", code: "unavailable", message });
    };
    site.on("notice", ({ message, isFailure }) => (isFailure ? tell(message) : this.report(message)));
    site.on("failed", (failure) => this.report(describeFailure(site, failure)));
    site.on("computer", ({ info }) => {
      for (const tab of tabs) tab.announce(info.id);
    });
    site.on("gone", ({ computer }) => {
      for (const tab of tabs) tab.announce(computer);
    });
    for (const type of ["screen", "sound", "advice"] as const) {
      site.on(type, (event) => {
        for (const tab of tabs) if (tab.watched.has(event.computer)) tab.send({ type, ...event } as never);
      });
    }
  }
}
