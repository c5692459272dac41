import { type Access, peripheralOf, type RemoteAttachment } from "../../src/computer/device.js";
import { type Attachment, connect, type Peripheral, type Port } from "../../src/computer/index.js";
import { arg, defineApi, LuaError, luaMethod, values } from "../../src/lua/index.js";
import { numberOrString } from "../checks.js";
import type { Cable } from "./cable.js";
import { type Carrier, defineDevice } from "./define.js";
import { Modem, type ModemOptions, modemMethods } from "./modem.js";

type Remote = RemoteAttachment & Port;

/** Joins one computer to a cable, where other computers see it as `localName`. */
export class WiredModem extends Modem {
  /** The cable's peripherals, while the computer is running. */
  override readonly remotes = new Map<string, Remote>();

  constructor(
    readonly cable: Cable,
    public localName: string | undefined,
    options: Pick<ModemOptions, "carrier" | "settings">,
  ) {
    super({ ...options, kind: "wired", medium: cable.medium, network: "cable" });
    cable.modems.add(this);
  }

  override attach(attachment: Attachment): void {
    super.attach(attachment);
    for (const [name, peripheral] of this.cable.peripherals) this.gain(name, peripheral);
  }

  override detach(attachment: Attachment): void {
    for (const name of this.remotes.keys()) this.lose(name);
    super.detach(attachment);
  }

  override close(): void {
    const { cable, localName } = this;
    cable.modems.delete(this);
    if (localName && ![...cable.modems].some((modem) => modem.localName === localName)) cable.remove(localName);
  }

  gain(name: string, peripheral: Peripheral): void {
    if (name === this.localName) return;
    for (const { computer } of this.attachments) {
      const remote: Remote = { computer, name, peripheral, cable: this.cable.peripherals };
      this.remotes.set(name, remote);
      connect(remote);
      computer.queueEvent("peripheral", name);
    }
  }

  lose(name: string): void {
    const remote = this.remotes.get(name);
    if (!remote) return;
    this.remotes.delete(name);
    remote.peripheral.device?.detach(remote);
    remote.computer.queueEvent("peripheral_detach", name);
  }
}

const wiredModemApi = defineApi<Access<WiredModem>>("wired_modem", {
  ...modemMethods,

  "getNamesRemote(): string[]": "The names of the other peripherals on the cable.",
  getNamesRemote: luaMethod([], ({ model }) => [...model.remotes.keys()]),

  "isPresentRemote(name): boolean": "Whether a peripheral on the cable has this name.",
  isPresentRemote: luaMethod([arg.string], ({ model }, name) => model.remotes.has(name)),

  "getTypeRemote(name)": "A remote peripheral's types, or nothing if there is none of that name.",
  getTypeRemote: luaMethod([arg.string], ({ model }, name) =>
    values(...(model.remotes.get(name)?.peripheral.types ?? [])),
  ),

  "hasTypeRemote(name, type)": "Whether a remote peripheral is of a type.",
  hasTypeRemote: luaMethod([arg.string, arg.string], ({ model }, name, type) =>
    model.remotes.get(name)?.peripheral.types.includes(type),
  ),

  "getMethodsRemote(name)": "The names of a remote peripheral's methods.",
  getMethodsRemote: luaMethod([arg.string], ({ model }, name) => {
    const methods = model.remotes.get(name)?.methods;
    return methods && [...methods.api.members.keys()];
  }),

  "callRemote(name, methodName, ...)": "Calls a method of a remote peripheral.",
  callRemote: luaMethod([arg.string, arg.string, arg.rest(arg.raw)], ({ model }, name, methodName, args) => {
    const methods = model.remotes.get(name)?.methods;
    if (!methods) throw new LuaError(`No peripheral: ${name}`);
    const method = methods.member(methodName);
    if (!method) throw new LuaError(`No such method ${methodName}`);
    return method.forward(args);
  }),

  "getNameLocal(): string?": "What other computers on the cable call this one.",
  getNameLocal: luaMethod([], ({ model }) => model.localName ?? null),
});

export const wiredModemPeripheral = (modem: WiredModem): Peripheral =>
  peripheralOf(["modem", "peripheral_hub"], modem, wiredModemApi);

export const wiredModemDevice = defineDevice({
  type: "wired_modem",
  doc: "Joins a computer to a cable, and to the peripherals and computers on that.",
  api: wiredModemApi,
  needsComputer: true,
  options: ({ name }) => ({ cable: name.optional().describe('The cable that it is on. By default "main".') }),
  detail: { example: "main", read: (cable) => ({ cable }) },
  emulate: ({ argument }) => ({ cable: argument(1, numberOrString)?.toString() }),
  build({ cable = "main" }, placement) {
    const { site } = placement;
    const carrier = placement.carrier as Carrier;
    const { peripheral, computer } = carrier;
    const localName = `${peripheral.types[0]}_${computer.id}`;
    const joined = site.cable(cable);
    if (!joined.peripherals.has(localName)) joined.add(localName, peripheral);
    return wiredModemPeripheral(new WiredModem(joined, localName, { carrier, settings: site.settings }));
  },
});
