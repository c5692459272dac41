/** The limits of `--network` and of `router`. `docs/reference/settings.md` says what each one means. */
import { setting } from "./define.js";

export const LINK_LIMITS = {
  linkBuffer: setting.whole(16 * 1024 * 1024),
  linkTimeout: setting.number(45, 0.1, 86_400),
  linkFlushTime: setting.number(10, 0, 86_400),
  rawPacketSize: setting.whole(16 * 1024 * 1024, 1024, 256 * 1024 * 1024),
  routerHandles: setting.whole(8),
  routerMessageSize: setting.whole(128 * 1024, 1024, 16 * 1024 * 1024),
  routerDepth: setting.whole(64, 1, 256),
  routerDatastore: setting.whole(16 * 1024, 2, 1024 * 1024),
  routerMembers: setting.whole(256, 1),
  routerUserMembers: setting.whole(32, 1),
  routerMessages: setting.number(2000, 1),
  routerBandwidth: setting.number(4 * 1024 * 1024, 1024),
  routerBacklog: setting.whole(4 * 1024 * 1024, 4096),
};
