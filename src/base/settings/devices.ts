/** The limits of peripherals and of the block world. `docs/reference/settings.md` says what each one means. */
import { setting } from "./define.js";

export const DEVICE_LIMITS = {
  modemHighRange: setting.number(384),
  monitorWidth: setting.whole(8, 1, 32),
  monitorHeight: setting.whole(6, 1, 32),
  monitorMouseEvents: setting.boolean(false),
  floppies: setting.whole(1024, 1),
  deviceOutput: setting.whole(256 * 1024 * 1024),
  pendingTasks: setting.whole(5000, 1),
  turtleCommands: setting.whole(17, 1),
  worldBlocks: setting.whole(500_000, 0, 16_000_000),
  /** The block updates that a world makes in one tick. The rest wait for the next. */
  worldUpdates: setting.whole(10_000, 100),
  /** The animals and monsters in a world. */
  worldMobs: setting.whole(1000),
  /** The computers and turtles that have been placed as items in a world. */
  placedComputers: setting.whole(256),
  commandBlocks: setting.whole(4096, 1),
  attachedPeripherals: setting.whole(64),
  peripheralFuel: setting.whole(200_000, 1000),
  emulatedComputers: setting.whole(16),
};
