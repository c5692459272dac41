/** The wire protocol. Nothing here needs Node, so the browser client imports it too. */

export { applyScreen, ScreenFeed } from "../site/screen-feed.js";
export type * from "./admin.js";
export { Client, type ClientSocket, type Credentials } from "./client.js";
export { checkValueCount, decodeFrame, encodeMessage, FRAME_VALUES, FrameWriter } from "./frames.js";
export type * from "./ladder.js";
export * from "./messages.js";
export { isFinal, ReconnectingClient, type Resume } from "./reconnecting-client.js";
export { type Answer, answer, failureOf, isAnswer, PendingRequests, type Responder } from "./replies.js";
export type { Box, GameTable, Permit, WorldInfo } from "./worlds.js";
