/** The limits of `moonrack serve`. `docs/reference/settings.md` says what each one means. */
import { setting } from "./define.js";

const MIB = 1024 * 1024;

/** What all of one user's computers and sessions share. */
export const USER_QUOTAS = {
  userComputers: setting.whole(16),
  userCpu: setting.number(1, 0.01, 100),
  userMemory: setting.number(256, 1),
  userTurnover: setting.number(1, 0.1),
  userDisk: setting.whole(10_000_000),
  userMessages: setting.whole(50_000, 10),
  userBandwidth: setting.whole(16 * MIB, 1024),
  userHttpRequests: setting.whole(300, 1),
  userHttpBytes: setting.whole(64 * MIB, 1),
  userSessions: setting.whole(32, 1),
  userLinks: setting.whole(32),
  userBots: setting.whole(5),
  userBotSize: setting.whole(65_536, 1, MIB),
  userMatches: setting.whole(8),
};

/** Those that cannot differ from user to user. */
export const SERVER_LIMITS = {
  frameSize: setting.whole(2 * MIB, MIB + 65_536, 1024 * MIB),
  frameRate: setting.number(30, 1, 1000),
  pixelFrameRate: setting.number(80, 1, 1000),
  sessionBuffer: setting.whole(8 * MIB, 4 * MIB),
  sessionTimeout: setting.number(30, 0.1, 86_400),
  signInAttempts: setting.whole(20, 1),
  addressConnections: setting.whole(512, 1),
  serverConnections: setting.whole(10_000, 1),
  deliveryQueue: setting.whole(8 * MIB, MIB),
  workerMemory: setting.whole(2048, 64),
  sleepAfter: setting.number(300),
  sleepMemory: setting.number(65_536),
  leaseTime: setting.number(15, 1, 3600),
  checkpointEvery: setting.number(5, 0.1, 86_400),
  checkpointMemory: setting.number(65_536),
  natsReplicas: setting.whole(1, 1, 5),
  workerTimeout: setting.number(20, 1, 86_400),
};
