/** The limits of peripherals and of the block world. */
import { setting } from "./define.js";

export const DEVICE_LIMITS = {
  /** `modemRange` at the top of the world. */
  modemHighRange: setting.number(384),
  /** Blocks across a monitor. */
  monitorWidth: setting.whole(8, 1, 32),
  /** Blocks up a monitor. */
  monitorHeight: setting.whole(6, 1, 32),
  /** A touch is `mouse_click` and `mouse_up`, with the monitor's name last. */
  monitorMouseEvents: setting.boolean(false),
  /** Floppy disks in use. */
  floppies: setting.whole(1024, 1),
  /** All the pages and audio that printers and speakers save. */
  deviceOutput: setting.whole(256 * 1024 * 1024),
  /** Peripheral calls and commands of one computer that are waiting for their tick. */
  pendingTasks: setting.whole(5000, 1),
  /** Actions that one turtle has waiting. */
  turtleCommands: setting.whole(17, 1),
  /** Blocks that differ from the terrain. 50,000 for each user of a server. */
  worldBlocks: setting.whole(500_000, 0, 16_000_000),
  /** The block updates that a world makes in one tick. The rest wait for the next. */
  worldUpdates: setting.whole(10_000, 100),
  /** The animals and monsters in a world. */
  worldMobs: setting.whole(1000),
  /** The computers and turtles that have been placed as items in a world. */
  placedComputers: setting.whole(256),
  /** Blocks that one command reads or fills. */
  commandBlocks: setting.whole(4096, 1),
  /** Peripherals on one computer. 6 on a server. */
  attachedPeripherals: setting.whole(64),
  /** Fuel for one call or tick of a peripheral that is written in Lua. */
  peripheralFuel: setting.whole(200_000, 1000),
  /** Whether a server's user may give items, and place and break blocks, in their own world. */
  userCreative: setting.boolean(true),
  /** Computers that scripts may add with `periphemu`. */
  emulatedComputers: setting.whole(16),
};
