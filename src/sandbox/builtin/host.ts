/** The signatures of the functions in `apis/`. Types come from their checks, and words from their entries in the manual. */

import { commandsApi } from "../../../apis/commands.js";
import { configApi } from "../../../apis/config.js";
import { DEVICES } from "../../../apis/devices/index.js";
import { HANDLE_APIS } from "../../../apis/file-handle.js";
import { fsApi } from "../../../apis/fs.js";
import { httpApi, responseApi } from "../../../apis/http.js";
import { mounterApi } from "../../../apis/mounter.js";
import { osApi } from "../../../apis/os.js";
import { periphemuApi } from "../../../apis/periphemu.js";
import { peripheralApi } from "../../../apis/peripheral.js";
import { pocketApi } from "../../../apis/pocket.js";
import { redstoneApi } from "../../../apis/redstone.js";
import { termApi } from "../../../apis/term.js";
import { transferApi, transferredFileApi } from "../../../apis/transfer.js";
import { turtleApi } from "../../../apis/turtle.js";
import { webSocketApi } from "../../../apis/websocket.js";
import type { Api } from "../../lua/index.js";
import { type Signature, signatureOf } from "../annotations.js";

type AnyApi = Api<never>;

export const GLOBAL_APIS: readonly AnyApi[] = [
  commandsApi,
  configApi,
  fsApi,
  httpApi,
  mounterApi,
  osApi,
  periphemuApi,
  peripheralApi,
  pocketApi,
  redstoneApi,
  termApi,
  turtleApi,
];

export const PERIPHERALS: readonly AnyApi[] = [...new Set(DEVICES.flatMap(({ api }) => api ?? []))];

export const HANDLES: readonly AnyApi[] = [
  ...new Set([...Object.values(HANDLE_APIS), responseApi, transferApi, transferredFileApi, webSocketApi]),
];

export function hostSignature(api: AnyApi, name: string): Signature | undefined {
  const declared = api.members.get(name);
  return declared && signatureOf(declared.params, api.docsOf(name));
}
