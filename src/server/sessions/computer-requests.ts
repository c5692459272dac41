/** The requests about hosted computers. Each is added with the access that it needs, which is checked every time. */

import { deviceOf } from "../../../apis/devices/index.js";
import type { Settings } from "../../base/settings/index.js";
import { fromUnicode, toLabel, toUnicode } from "../../computer/terminal/index.js";
import { type Access, type DeviceSpec, limitRefusal, Refusal, type Requests } from "../../protocol/index.js";
import { refusing } from "../../site/messages.js";
import type { Extension } from "../extensions.js";
import { type Command, FORWARDED } from "../hosting/host.js";
import { checkNetwork } from "../store/accounts.js";
import { type ComputerRecord, infoFor } from "../store/directory.js";
import { userNameOf } from "../store/user-id.js";
import { enterWorld } from "../worlds/requests.js";
import type { Handler } from "./requests.js";

type ComputerRequest = {
  [Type in keyof Requests]: Requests[Type] extends { computer: number } ? Type : never;
}[keyof Requests];

/** The modem is on the back, and a turtle's left and right are its hands. */
const FREE_SIDES = ["top", "left", "right", "bottom", "front"];
const FREE_TURTLE_SIDES = ["top", "bottom", "front"];

/** In messages. */
const INPUT_COST = 10;

function freeName({ kind, devices }: ComputerRecord, type: string): string {
  const numbered = Array.from({ length: devices.length + 1 }, (_, number) => `${type}_${number}`);
  const names = [...(kind === "turtle" ? FREE_TURTLE_SIDES : FREE_SIDES), ...numbered];
  return names.find((name) => !devices.some((device) => device.name === name)) as string;
}

function checkDevice(device: DeviceSpec, { devices }: ComputerRecord, settings: Settings): void {
  // The modem counts too.
  if (devices.length + 1 >= settings.attachedPeripherals) {
    throw limitRefusal("Too many peripherals", "attachedPeripherals");
  }
  refusing("limit", () => deviceOf(device.type).remote?.check?.(device, settings));
}

export const computerRequests: Extension = (server) => {
  const { requests, directory, accounts, host, pool, cluster, log } = server;
  function add<Type extends ComputerRequest>(type: Type, access: Access, handler: Handler<Type>, cost?: number): void {
    const guarded: Handler<Type> = (fields, session) => {
      directory.authorise(session.user.id, fields.computer, access);
      return handler(fields, session);
    };
    requests.add(type, guarded, { cost });
  }

  requests.add("ping", () => {}, { cost: 1 });

  requests.add("create", async (fields, { user, settings }) => {
    const { kind = "computer", colour = true, network = "public" } = fields;
    const label = toUnicode(toLabel(fromUnicode(fields.label ?? "").slice(0, settings.labelLength)));
    checkNetwork(user, network);
    if (!cluster && pool.isFull) throw limitRefusal("The server is full", "workerMemory");
    const place = await enterWorld(server, user, fields);
    const draft = { kind, colour, label, network, on: true, owner: user.id, devices: [], shares: [], ...place };
    const record = await directory.create(draft, settings.userComputers);
    log.info({ user: user.name, computer: record.id }, "computer created");
    return infoFor(record, user.id);
  });

  add("destroy", "owner", ({ computer }, { user }) => {
    log.info({ user: user.name, computer }, "computer destroyed");
    return directory.computers.remove(computer);
  });

  add("network", "owner", ({ computer, network }, { user }) => {
    checkNetwork(user, network);
    return directory.edit(computer, () => ({ network }));
  });

  add("share", "view", ({ computer, user, access }, session) => {
    const isLeaving = user === session.user.name && access === "none";
    const { owner } = directory.authorise(session.user.id, computer, isLeaving ? "view" : "owner");
    if (user === userNameOf(owner)) throw new Refusal("invalid", "A computer cannot be shared with its owner.");
    const added = access === "none" ? [] : [{ user: accounts.require(user).id, access }];
    return directory.edit(computer, ({ shares }) => ({
      shares: [...shares.filter((s) => userNameOf(s.user) !== user), ...added],
    }));
  });

  add("attach", "owner", async ({ computer, device }, { settings }) => {
    let name = "";
    await directory.edit(computer, (record) => {
      checkDevice(device, record, settings);
      name = freeName(record, device.type);
      return { devices: [...record.devices, { ...device, name }] };
    });
    return { name };
  });

  add("detach", "owner", ({ computer, name }) =>
    directory.edit(computer, ({ devices }) => {
      const kept = devices.filter((device) => device.name !== name);
      if (kept.length === devices.length) throw new Refusal("not_found", `There is nothing to detach on ${name}.`);
      return { devices: kept };
    }),
  );

  add("watch", "view", ({ computer }, { viewing }) => viewing.watch(computer));
  // Access may just have been lost, and stopping needs none.
  requests.add("unwatch", ({ computer }, { viewing }) => viewing.unwatch(computer), { cost: 1 });

  add("input", "control", ({ computer, input }) => host.send(computer, { type: "input", input }), INPUT_COST);
  add("touch", "control", ({ computer, ...touch }) => host.send(computer, { type: "touch", ...touch }), INPUT_COST);

  for (const type of FORWARDED) {
    add(type, "control", ({ computer, ...fields }) => host.ask(computer, { type, ...fields } as Command));
  }
};
