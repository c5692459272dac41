import { Device, Peripheral } from "../../src/computer/device.js";
import type { Attachment, Side } from "../../src/computer/index.js";
import { type Contact, Redstone, type SavedRedstone, type Wired } from "../../src/computer/redstone.js";
import { defineApi } from "../../src/lua/index.js";
import { redstoneMethods } from "../redstone.js";
import { defineDevice } from "./define.js";

/** Six more sides of redstone. Unlike a computer's, its outputs stay as they are when a computer shuts down. */
class RedstoneRelay extends Device implements Wired {
  readonly wires = new Map<Side, readonly Contact[]>();
  readonly redstone: Redstone = new Redstone(
    () => {
      for (const { computer } of this.attachments) computer.queueEvent("redstone");
    },
    (side) => {
      for (const contact of this.wires.get(side) ?? []) contact.wired.refreshRedstone(contact.side);
    },
  );

  refreshRedstone(side: Side): void {
    this.redstone.receive(side, this.wires.get(side) ?? []);
  }

  override save(): SavedRedstone {
    return this.redstone.save();
  }

  override restore(_: Attachment, saved: SavedRedstone): void {
    this.redstone.restore(saved);
  }

  override close(): void {
    this.redstone.clearOutputs();
  }
}

const relayApi = defineApi<Redstone>("redstone_relay", redstoneMethods);

export const redstoneRelayDevice = defineDevice({
  type: "redstone_relay",
  doc: "A block with redstone on its six sides, which a project's wires join to others.",
  api: relayApi,
  remote: {},
  build() {
    const relay = new RedstoneRelay();
    return new Peripheral(["redstone_relay"], relay, () => relayApi.bind(relay.redstone));
  },
});
