/** The limits of `moonrack serve`. */
import { setting } from "./define.js";

const MIB = 1024 * 1024;

/** What all of one user's computers and sessions share. */
export const USER_QUOTAS = {
  /** Computers that the user owns. */
  userComputers: setting.whole(16),
  /** Share of the processor. A busy user with 2 gets twice as much as a busy user with 1. */
  userCpu: setting.number(1, 0.01, 100),
  /** MiB. Each computer may use 2 whatever the others hold. */
  userMemory: setting.number(256, 1),
  /** MiB a second kept a while and dropped, while others are delayed. 64 s is saved up. */
  userTurnover: setting.number(1, 0.1),
  /** Space on all of a user's disks. */
  userDisk: setting.whole(10_000_000),
  /** Modem and protocol messages a second. Each `rednet.send` is two of them. */
  userMessages: setting.whole(50_000, 10),
  /** Bytes a second, in each direction. */
  userBandwidth: setting.whole(16 * MIB, 1024),
  /** HTTP requests and new WebSockets a minute. */
  userHttpRequests: setting.whole(300, 1),
  /** Bytes a minute in HTTP bodies and WebSocket messages. */
  userHttpBytes: setting.whole(64 * MIB, 1),
  /** Clients and links that are signed in at once. */
  userSessions: setting.whole(32, 1),
  /** Ids for computers on the user's own machines. */
  userLinks: setting.whole(32),
  /** Calls a second to the game. A script that makes more waits. */
  userGameCalls: setting.number(1000, 1),
  /** Blocks of ground that a user may claim, in all shared worlds. */
  userClaimArea: setting.whole(4096),
  /** Claims and permits of one user, in all shared worlds. */
  userClaims: setting.whole(64),
  /** Bots on the ladder. */
  userBots: setting.whole(5),
  /** The source of a ladder bot, with its files. */
  userBotSize: setting.whole(65_536, 1, MIB),
  /** Ladder matches that wait to be played. */
  userMatches: setting.whole(8),
};

/** Those that cannot differ from user to user. */
export const SERVER_LIMITS = {
  /** One WebSocket message from a client. */
  frameSize: setting.whole(2 * MIB, MIB + 65_536, 1024 * MIB),
  /** Updates a second of one computer's screens. The answer to input does not wait. */
  frameRate: setting.number(30, 1, 1000),
  /** `frameRate` in a graphics mode. Updates jitter, so a display of 60 Hz needs more than 60. */
  pixelFrameRate: setting.number(80, 1, 1000),
  /** What a client may leave unread before it is dropped. */
  sessionBuffer: setting.whole(8 * MIB, 4 * MIB),
  /** Seconds that a client may take to sign in, or to answer a ping. */
  sessionTimeout: setting.number(30, 0.1, 86_400),
  /** Failed sign-ins a minute from one address. */
  signInAttempts: setting.whole(20, 1),
  /** Connections from one address. It is not applied under `--trust-proxy`. */
  addressConnections: setting.whole(512, 1),
  /** Connections in all. */
  serverConnections: setting.whole(10_000, 1),
  /** One user's modem messages that wait in a worker for their turn. More are dropped. */
  deliveryQueue: setting.whole(8 * MIB, MIB),
  /** MiB of heap for each worker process. */
  workerMemory: setting.whole(2048, 64),
  /** Seconds that a computer is idle before it leaves memory; 0 for never. */
  sleepAfter: setting.number(300),
  /** MiB above which an idle computer stays in memory, and so answers without waking. */
  sleepMemory: setting.number(65_536),
  /** Seconds that a cluster's node may stay silent before others take over. */
  leaseTime: setting.number(15, 1, 3600),
  /** Seconds between one checkpoint of a user's computers and the next, in a cluster. */
  checkpointEvery: setting.number(5, 0.1, 86_400),
  /** MiB above which a checkpoint has only a computer's disk. */
  checkpointMemory: setting.number(65_536),
  /** Copies that JetStream keeps. It counts only when a cluster is founded. */
  natsReplicas: setting.whole(1, 1, 5),
  /** Seconds that a worker may stay silent before it is replaced. */
  workerTimeout: setting.number(20, 1, 86_400),
  /** Seconds that a worker is out of time before its busy users move. A node waits five times as long. 0 moves nobody for load. */
  rebalanceAfter: setting.number(2, 0, 86_400),
  /** Changed blocks in one shared world. Each user's also count against their `worldBlocks`. */
  sharedWorldBlocks: setting.whole(2_000_000),
  /** Seconds that the game may block before it is restarted. Its promises have four times as long. */
  gameTimeout: setting.number(5, 0.1, 3600),
  /** Bytes of arguments in one call to the game. */
  gameCallSize: setting.whole(16_384, 256, MIB),
  /** Bytes of the game's state and tables. In a cluster they must fit in a NATS message. */
  gameStateSize: setting.whole(MIB / 2, 1024, 64 * MIB),
  /** MiB of heap for the game's process. */
  gameMemory: setting.whole(512, 64),
};
