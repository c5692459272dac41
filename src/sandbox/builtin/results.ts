/** What the ROM's functions return, which their source cannot tell. */

/** By type, then by owner. A function that is not here returns nothing, or values of any type. */
const RESULTS: Readonly<Record<string, Readonly<Record<string, string>>>> = {
  boolean: {
    colours: "test",
    disk: "hasAudio hasData isPresent",
    fs: "isDriveRoot",
    multishell: "setFocus",
    os: "loadAPI run",
    rednet: "isOpen send",
    settings: "load save",
    shell: "execute run",
  },
  "boolean, string?": { http: "checkURL" },
  integer: {
    "": "print write",
    colours: "combine packRGB subtract",
    multishell: "getCount getCurrent getFocus launch",
  },
  "integer?": { colours: "fromBlit", disk: "getID" },
  "integer?, any, string?": { rednet: "receive" },
  "number, number, number": { colours: "unpackRGB" },
  "number?, number?, number?": { gps: "locate" },
  string: {
    "": "read",
    colours: "toBlit",
    help: "path",
    os: "version",
    peripheral: "getName",
    shell: "dir getRunningProgram path resolve",
    textutils: "formatTime serialise serialiseJSON serialize serializeJSON urlEncode",
  },
  "string?": {
    disk: "getLabel getMountPath",
    help: "lookup",
    keys: "getName",
    multishell: "getTitle",
    shell: "resolveProgram",
  },
  "string, any ...": { os: "pullEvent pullEventRaw" },
  "string[]": {
    fs: "complete",
    help: "completeTopic topics",
    settings: "getNames",
    shell: "completeProgram programs",
    textutils: "complete",
  },
  "table<string, string>": { shell: "aliases" },
  table: { term: "current native redirect", window: "create" },
  "table?": { peripheral: "wrap" },
  "http.Response?, string?, http.Response?": { http: "get post" },
  "http.WebSocket|false, string?": { http: "websocket" },
};

/** As an annotation. `owner` is empty for a global. */
export const resultsOf = (owner: string, name: string): string | undefined =>
  Object.keys(RESULTS).find((type) => RESULTS[type][owner.replace("colors", "colours")]?.split(" ").includes(name));
