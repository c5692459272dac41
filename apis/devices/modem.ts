import { overLimit, type Settings } from "../../src/base/settings/index.js";
import { COSTS } from "../../src/computer/costs.js";
import { type Access, Device, peripheralOf } from "../../src/computer/device.js";
import type { Attachment } from "../../src/computer/index.js";
import {
  arg,
  type Copied,
  defineApi,
  LuaError,
  luaMethod,
  type Members,
  spendFuel,
  weightOf,
} from "../../src/lua/index.js";
import type { Listener, Medium, Packet } from "../../src/world/medium.js";
import { distanceBetween, HIGHEST_Y, type Position } from "../../src/world/position.js";
import { between } from "../checks.js";
import { type Carrier, defineDevice } from "./define.js";
import { amount, parseWhole } from "./reading.js";

export type ModemKind = "wireless" | "ender" | "wired";

export interface ModemOptions {
  readonly kind: ModemKind;
  readonly medium: Medium;
  readonly network: string;
  /** Whatever carries the modem. It may move. */
  readonly carrier: { readonly position: Position };
  readonly settings: Pick<Settings, "modemOpenChannels" | "modemMessageSize" | "modemRange" | "modemHighRange">;
  /** On a server, the user whose modem it is. */
  readonly user?: string;
  /** On a server, the site that it is in. */
  readonly site?: string;
  /** Told of each message and change of channel. A promise holds the computer back until it resolves. */
  readonly pace?: (bytes: number) => Promise<void> | undefined;
}

/** Above this height, wireless range grows steadily up to the top of the world. */
const HIGH_ALTITUDE = 96;

export class Modem extends Device implements Listener {
  readonly channels = new Set<number>();

  constructor(public options: ModemOptions) {
    super();
  }

  get site(): string | undefined {
    return this.options.site;
  }

  private get range(): number {
    const { kind, carrier, settings } = this.options;
    if (kind !== "wireless") return Infinity;
    const height = Math.max(0, carrier.position[1] - HIGH_ALTITUDE) / (HIGHEST_Y - HIGH_ALTITUDE);
    return settings.modemRange + height * Math.max(0, settings.modemHighRange - settings.modemRange);
  }

  openChannel(channel: number): Promise<void> | undefined {
    const { medium, network, settings, pace } = this.options;
    if (!this.channels.has(channel) && this.channels.size >= settings.modemOpenChannels) {
      throw new LuaError(overLimit("Too many open channels", "modemOpenChannels"));
    }
    this.channels.add(channel);
    medium.open(network, channel, this);
    return pace?.(0);
  }

  closeChannel(channel: number): void {
    this.channels.delete(channel);
    this.options.medium.close(this.options.network, channel, this);
  }

  /** Moves it to another network, with its channels open. */
  retune(network: string): void {
    const { medium, network: old } = this.options;
    this.options = { ...this.options, network };
    for (const channel of this.channels) {
      medium.close(old, channel, this);
      medium.open(network, channel, this);
    }
  }

  closeAll(): void {
    for (const channel of this.channels) this.closeChannel(channel);
  }

  transmit(channel: number, replyChannel: number, message: Copied): Promise<void> | undefined {
    const { medium, network, carrier, settings, user, site, pace } = this.options;
    if (weightOf(message) > settings.modemMessageSize) {
      throw new LuaError(overLimit("Message is too large", "modemMessageSize"));
    }
    const packet = { network, channel, replyChannel, message, origin: carrier.position, range: this.range, user, site };
    spendFuel(medium.transmit(packet, this) * COSTS.delivery);
    return pace?.(weightOf(message));
  }

  receive({ channel, replyChannel, message, origin, range, site }: Packet): void {
    // The stronger of the two modems decides, as in the game.
    const reach = Math.max(range, this.range);
    const sameWorld = origin !== undefined && site === this.options.site;
    const distance = sameWorld ? distanceBetween(origin, this.options.carrier.position) : undefined;
    if ((distance ?? Infinity) <= reach) this.announce("modem_message", channel, replyChannel, message, distance);
  }

  override save(): number[] {
    return [...this.channels];
  }

  override restore(_: Attachment, channels: readonly number[]): void {
    for (const channel of channels.slice(0, this.options.settings.modemOpenChannels)) this.openChannel(channel);
  }

  override detach(attachment: Attachment): void {
    super.detach(attachment);
    if (this.attachments.size === 0) this.closeAll();
  }
}

const LAST_CHANNEL = 65_535;

const channel = between(0, LAST_CHANNEL);

export const modemMethods: Members<Access<Modem>> = {
  "open(channel)": "Starts listening on a channel. Its messages arrive as `modem_message` events.",
  open: luaMethod([channel], ({ model }, number) => model.openChannel(number)),

  "isOpen(channel): boolean": "Whether the modem listens on a channel.",
  isOpen: luaMethod([channel], ({ model }, number) => model.channels.has(number)),

  "close(channel)": "Stops listening on a channel.",
  close: luaMethod([channel], ({ model }, number) => model.closeChannel(number)),

  "closeAll()": "Stops listening on every channel.",
  closeAll: luaMethod([], ({ model }) => model.closeAll()),

  "transmit(channel, replyChannel, message)":
    "Sends a copy of any value, without its functions and metatables. The channel need not be open here.",
  transmit: luaMethod([channel, channel, arg.copy], ({ model }, number, replyChannel, message) =>
    model.transmit(number, replyChannel, message),
  ),

  "isWireless(): boolean": "Whether the modem needs no cable.",
  isWireless: luaMethod([], ({ model }) => model.options.kind !== "wired"),
};

const modemApi = defineApi("modem", modemMethods);

const defineModem = <const Type extends string>(type: Type, kind: ModemKind, doc: string) =>
  defineDevice({
    type,
    doc,
    api: modemApi,
    needsComputer: true,
    options: ({ whole }) => ({
      network: whole().optional().describe("Only modems with the same number hear each other. By default 0."),
    }),
    detail: { example: "1", read: (text) => ({ network: parseWhole(text, "A modem's network") }) },
    emulate: ({ argument }) => ({ network: argument(1, amount) }),
    build({ network = 0 }, placement) {
      const { medium, settings } = placement.site;
      const carrier = placement.carrier as Carrier;
      const modem = new Modem({ kind, medium, settings, carrier, network: `wireless/${network}`, ...carrier.modems });
      return peripheralOf(["modem"], modem, modemApi);
    },
  });

export const modemDevice = defineModem("modem", "wireless", "A wireless modem, whose range grows with its height.");
export const enderModemDevice = defineModem("ender_modem", "ender", "A wireless modem of unlimited range.");
