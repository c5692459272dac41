/** A disk drive that is a block. Its disc is whatever item is in its slot. */
import { type Disc, Drive, driveApi } from "../../../apis/devices/drive.js";
import { UsageError } from "../../base/errors.js";
import { peripheralOf } from "../../computer/device.js";
import type { Peripheral } from "../../computer/index.js";
import { fromUnicode, toUnicode } from "../../computer/terminal/index.js";
import { facingOf } from "../../world/blocks/behaviour.js";
import type { Inventory } from "../../world/inventory.js";
import { type ItemStack, titleOf } from "../../world/items.js";
import { type Position, step } from "../../world/position.js";
import type { Site } from "../site.js";

export const DRIVE = "computercraft:disk_drive";
export const FLOPPY = "computercraft:disk";

const COMPOSERS: Record<string, string> = {
  pigstep: "Lena Raine",
  otherside: "Lena Raine",
  relic: "Aaron Cherof",
  5: "Samuel \xc5berg",
};

function titleOfMusic(name: string): string | undefined {
  const song = /^minecraft:music_disc_(.+)/.exec(name)?.[1];
  if (!song) return undefined;
  const composer = Object.hasOwn(COMPOSERS, song) ? COMPOSERS[song] : "C418";
  return `${composer} - ${/pigstep|relic/.test(song) ? titleOf(song) : song}`;
}

export class BlockDrive extends Drive {
  private loaded: string | undefined;

  constructor(
    private readonly site: Site,
    private readonly position: Position,
    readonly inventory: Inventory,
  ) {
    super(() => {
      throw new UsageError("This drive takes only items");
    });
    inventory.watch(() => this.load());
    this.load();
  }

  /** It falls out in front. */
  override eject(): void {
    const { position } = this;
    const { world } = this.site;
    const stack = this.inventory.get(0);
    this.inventory.set(0, undefined);
    if (stack) world.litter.drop(step(position, facingOf(world.get(position))), stack, world.placedBy(position));
  }

  /** Looks again at the item in its slot. */
  load(): void {
    const stack = this.inventory.get(0);
    const isBlank = stack?.name === FLOPPY && stack.nbt?.DiskId === undefined;
    // A change of its label does not make it another disc.
    const identity = stack && `${stack.name} ${stack.nbt?.DiskId} ${this.computerIn(stack)}`;
    const id = isBlank ? this.site.floppies.unusedId() : undefined;
    if (stack && id !== undefined) this.inventory.set(0, { ...stack, nbt: { ...stack.nbt, DiskId: id } });
    else if (identity !== this.loaded) {
      this.loaded = identity;
      this.change(stack && this.discOf(stack));
    }
  }

  private computerIn(stack: ItemStack): number | undefined {
    return this.site.blockComputers.idOf(stack, this.site.world.placedBy(this.position));
  }

  private discOf(stack: ItemStack): Disc {
    const { site, inventory } = this;
    const { name, nbt: { DiskId: id } = {} } = stack;
    const computer = this.computerIn(stack);
    const floppy = name === FLOPPY && typeof id === "number" ? site.floppies.find(id) : undefined;
    const mount = computer === undefined ? floppy?.mount : site.blockComputers.diskOf(computer);
    if (!mount) return { title: titleOfMusic(name) };
    return {
      id: floppy?.id,
      mount,
      get label() {
        const label = inventory.get(0)?.label;
        return label === undefined ? floppy?.label : fromUnicode(label);
      },
      set label(bytes) {
        if (floppy) floppy.label = bytes;
        inventory.set(0, { ...(inventory.get(0) as ItemStack), label: bytes && toUnicode(bytes) });
      },
    };
  }
}

export const drivePeripheral = (site: Site, position: Position, inventory: Inventory): Peripheral =>
  peripheralOf<Drive>(["drive"], new BlockDrive(site, position, inventory), driveApi);
