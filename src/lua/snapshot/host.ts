/** The kinds that stand between Lua and the host. Host code is stored by name, and host state as the host says. */
import { LuaError } from "../errors.js";
import { apiNamed, BoundApi, BoundFunction, Detour, hostStepNamed, ownerOf } from "../host/api.js";
import { Continuation, Settlement } from "../host/bridge.js";
import { Values } from "../host/function.js";
import { HostClass, HostObject, hostClassNamed } from "../host/object.js";
import { SnapshotError } from "./envelope.js";
import { found, type Registration, register } from "./graph.js";

const api = (name: string) => found(apiNamed(name), `the API ${name}`);
const stepNamed = (name: string) => found(hostStepNamed(name), `the step ${name}`);

export const HOST_KINDS: readonly Registration[] = [
  register(BoundFunction, {
    name: "host function",
    parts({ name, declared, self, errorLevel }) {
      const owner = ownerOf(declared);
      if (owner === undefined)
        throw new SnapshotError(`the host function ${name} has no name by which it could be found again`);
      return [...owner, name, self, errorLevel];
    },
    make: (owner: string, member: string, name: string, self: unknown, errorLevel?: number) =>
      new BoundFunction(
        name,
        found(api(owner).members.get(member), `the function ${owner}.${member}`),
        self,
        errorLevel,
      ),
  }),
  register(BoundApi, {
    name: "host api",
    parts: (bound) => [bound.api.name, bound.self],
    make: (name: string, self: never) => api(name).bind(self),
  }),
  register<HostClass<never>>(HostClass, {
    name: "host class",
    parts: ({ name }) => [name],
    make: (name: string) => found(hostClassNamed(name), `the class ${name}`),
  }),
  register(HostObject, {
    name: "host object",
    parts: ({ kind, self, revoked }) => [kind, self, revoked],
    make: (kind: HostClass<never>, self: never, revoked?: string) => Object.assign(kind.wrap(self), { revoked }),
  }),
  register(Continuation, {
    name: "host step",
    parts: ({ next, state }) => [next.name, state],
    make: (name: string, state: unknown) => new Continuation(stepNamed(name), state),
  }),
  register(Detour, {
    name: "detour",
    parts: ({ action, args, step, state }) => [action, args, step?.name, state],
    make: (action: Detour["action"], args: Detour["args"], name: string | undefined, state: unknown) =>
      new Detour(action, args, name === undefined ? undefined : stepNamed(name), state),
  }),
  register(Values, { name: "results", parts: ({ list }) => [list], make: (list: Values["list"]) => new Values(list) }),
  register(Settlement, {
    name: "settled promise",
    // Lua learns nothing of any other error, so nothing of it needs saving.
    parts: ({ name, value, rejected }) => [
      name,
      rejected && !(value instanceof LuaError) ? "a host error" : value,
      rejected,
    ],
    make: (name: string, value: unknown, rejected: boolean) => Object.assign(new Settlement(name), { value, rejected }),
  }),
];
