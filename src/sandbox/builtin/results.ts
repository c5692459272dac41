/** What the built-in functions return, which neither their checks nor the ROM's source can tell. */

/** By type, then by owner. A function that is not here returns nothing, or values of any type. */
const RESULTS: Readonly<Record<string, Readonly<Record<string, string>>>> = {
  boolean: {
    colours: "test",
    computer: "isOn",
    disk: "hasAudio hasData isPresent",
    drive: "hasAudio hasData isDiskPresent",
    fs: "exists isDir isDriveRoot isReadOnly",
    modem: "isOpen isPresentRemote isWireless",
    multishell: "setFocus",
    os: "loadAPI run",
    peripheral: "isPresent",
    printer: "endPage newPage",
    rednet: "isOpen send",
    redstone: "getInput getOutput testBundledInput",
    settings: "load save",
    shell: "execute run",
    speaker: "playAudio playNote playSound",
    term: "getCursorBlink isColour",
    turtle: "compare compareTo detect select",
  },
  "boolean, string?": {
    command: "runCommand",
    http: "checkURL",
    pocket: "equipBack unequipBack",
    turtle: "attack back dig down drop equipLeft equipRight forward place refuel suck transferTo turnLeft turnRight up",
    workbench: "craft",
  },
  "boolean, table|string": { turtle: "inspect" },
  "boolean, string[], integer?": { commands: "exec" },
  integer: {
    "": "print write",
    colours: "combine packRGB subtract",
    commands: "execAsync",
    computer: "getID",
    energy_storage: "getEnergy getEnergyCapacity",
    fluid_storage: "pullFluid pushFluid",
    fs: "getSize",
    inventory: "getItemLimit pullItems pushItems size",
    multishell: "getCount getCurrent getFocus launch",
    os: "computerID day epoch getComputerID setAlarm startTimer",
    printer: "getInkLevel getPaperLevel",
    redstone: "getAnalogInput getAnalogOutput getBundledInput getBundledOutput",
    term: "getBackgroundColour getTextColour",
    turtle: "getItemCount getItemSpace getSelectedSlot",
  },
  "integer?": { colours: "fromBlit", disk: "getID", drive: "getDiskID", fs: "getCapacity" },
  'integer|"unlimited"': { fs: "getFreeSpace", turtle: "getFuelLevel getFuelLimit" },
  "integer, integer": { printer: "getCursorPos getPageSize", term: "getCursorPos getSize" },
  "integer, integer, integer": { commands: "getBlockPosition" },
  "integer, string": { file: "getResponseCode" },
  "integer?, string?": { file: "seek" },
  "integer?, any, string?": { rednet: "receive" },
  number: { os: "clock time", term: "getTextScale" },
  "number, number, number": { colours: "unpackRGB", term: "getPaletteColour nativePaletteColour" },
  "number?, number?, number?": { gps: "locate" },
  string: {
    "": "read",
    colours: "toBlit",
    command: "getCommand",
    fs: "combine getDir getName",
    help: "path",
    os: "version",
    peripheral: "getName",
    shell: "dir getRunningProgram path resolve",
    textutils: "formatTime serialise serialiseJSON urlEncode",
  },
  "string?": {
    computer: "getLabel",
    disk: "getLabel getMountPath",
    drive: "getDiskLabel getMountPath",
    file: "readAll readLine",
    fs: "getDrive",
    help: "lookup",
    keys: "getName",
    modem: "getNameLocal",
    multishell: "getTitle",
    os: "computerLabel getComputerLabel",
    shell: "resolveProgram",
  },
  "string, any ...": { os: "pullEvent pullEventRaw" },
  "string[]": {
    commands: "list",
    fs: "complete find list",
    help: "completeTopic topics",
    modem: "getNamesRemote",
    peripheral: "getNames",
    redstone: "getSides",
    settings: "getNames",
    shell: "completeProgram programs",
    textutils: "complete",
  },
  "table<string, string>": { file: "getResponseHeaders", shell: "aliases" },
  table: { fs: "attributes", inventory: "list", term: "current native redirect", window: "create" },
  "table?": { inventory: "getItemDetail", peripheral: "wrap", turtle: "getItemDetail" },
  "fs.UpdateHandle?, string?": { fs: "open" },
  "http.Response?, string?, http.Response?": { http: "get post" },
  "http.WebSocket|false, string?": { http: "websocket" },
};

/** Owners whose functions are those of another. */
const OWNERS: Readonly<Record<string, string>> = {
  colors: "colours",
  rs: "redstone",
  monitor: "term",
  wired_modem: "modem",
  "fs.ReadHandle": "file",
  "fs.WriteHandle": "file",
  "fs.UpdateHandle": "file",
  "http.Response": "file",
};

/** Functions that are declared once and given several names. */
export const firstName = (name: string): string =>
  name
    .replace("Analogue", "Analog")
    .replace("Color", "Colour")
    .replace("serialize", "serialise")
    .replace(/(Up|Down)$/, "");

/** As an annotation. `owner` is empty for a global. */
export const resultsOf = (owner: string, name: string): string | undefined =>
  Object.keys(RESULTS).find((type) => RESULTS[type][OWNERS[owner] ?? owner]?.split(" ").includes(firstName(name)));
