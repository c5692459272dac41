/** What joins local computers to other machines: `--network` and `--router`. It is loaded only for those. */
import { RouterAddon } from "../../../../apis/router.js";
import { messageOf, UsageError } from "../../../base/errors.js";
import type { Settings } from "../../../base/settings/index.js";
import type { Computer, Scheduler } from "../../../computer/index.js";
import { isSameRelay, parseAddress } from "../../../computer/router/address.js";
import type { Dial } from "../../../computer/router/wire.js";
import type { Connection } from "../../../node/remote/connection.js";
import type { Link } from "../../../node/remote/link.js";
import type { AllowedRelay } from "../../../node/router-socket.js";
import type { SitePlugin, Station } from "../../../site/index.js";
import { warn } from "../messages.js";
import { accessOf } from "../remote-options.js";
import type { LocalOptions } from "./options.js";

const MODEM_SIDE = "back";

/** The id that the user wants a computer to have on the network, and the one that it had. */
type NetworkIds = { readonly wanted?: number; readonly former?: number };

/** A token that is meant for a server goes to no other relay. */
function allowedRelaysOf({ router = [], network, token }: LocalOptions): AllowedRelay[] {
  try {
    return router.map(parseAddress).map((url) => {
      const isForThis = network === undefined || isSameRelay(parseAddress(network), url);
      return { url, token: isForThis ? token?.trim() : undefined };
    });
  } catch (error) {
    throw new UsageError(`${messageOf(error)}.`);
  }
}

export class Outside {
  private readonly routers: RouterAddon[] = [];

  private constructor(
    private readonly relays: readonly AllowedRelay[],
    /** It has the notices and the failure of `link`. */
    readonly connection?: Connection,
    readonly link?: Link,
  ) {}

  static async open(options: LocalOptions, scheduler: Scheduler, settings: Settings): Promise<Outside> {
    if (options.group !== undefined && options.network === undefined) throw new UsageError("--group needs --network.");
    const relays = allowedRelaysOf(options);
    if (options.network === undefined) return new Outside(relays);
    if (options.clock === "virtual") {
      throw new UsageError("--network needs the real clock: a virtual one would end every wait for a message at once.");
    }
    const [{ Connection }, { Link }] = await Promise.all([
      import("../../../node/remote/connection.js"),
      import("../../../node/remote/link.js"),
    ]);
    const connection = new Connection(accessOf(options.network, options, settings));
    const link = new Link(connection, options.group, scheduler, settings);
    await link.start();
    return new Outside(relays, connection, link);
  }

  plugin(idsOf: (id: number) => NetworkIds): SitePlugin {
    return {
      equip: ({ computer }) => this.equip(computer),
      admit: (station) => this.admit(station, idsOf(station.computer.id)),
    };
  }

  /** Gives a new computer `router`, if there are relays. */
  private equip(computer: Computer): void {
    if (this.relays.length === 0) return;
    const dial: Dial = async (...args) =>
      (await import("../../../node/router-socket.js")).dialSocket(...args, this.relays);
    const router = new RouterAddon(computer, dial);
    this.routers.push(router);
    computer.addons.push(router);
  }

  /** Puts a computer that is not yet on onto the network, if there is one. It can resume only under its former id. */
  private async admit(station: Station, { wanted, former }: NetworkIds): Promise<void> {
    if (!this.link) return;
    const there = station.attached.get(MODEM_SIDE)?.spec.type;
    if (there !== undefined && there !== "modem" && there !== "ender_modem") {
      throw new UsageError(`--network needs the back of computer ${station.computer.id}, which has a ${there} on it.`);
    }
    await this.link.admit(station.computer, wanted ?? former);
    const { networkId } = station.computer;
    if ((wanted ?? networkId) !== networkId) warn(`Id ${wanted} is not yours on that network, so it is ${networkId}.`);
    station.announce();
    const place = { computer: station.computer.id, name: MODEM_SIDE };
    if (there) station.site.send({ type: "detach", ...place });
    station.site.send({ type: "attach", ...place, device: { type: "ender_modem" } });
  }

  /** Resolves when all that was sent has left, and rejects if some of it could not. */
  async leave(): Promise<void> {
    await Promise.all([this.link?.leave(), ...this.routers.map((router) => router.flush())]);
  }
}
