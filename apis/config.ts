/**
 * CraftOS-PC's `config`, for local computers: Moonrack's settings under CraftOS-PC's names. A script may tighten its
 * own computer's HTTP settings and its time limit. It can loosen nothing that the user set.
 */

import type { Settings } from "../src/base/settings/index.js";
import type { Addon, Computer } from "../src/computer/index.js";
import { arg, badArgument, defineApi, detachString, LuaError, type LuaValue, luaMethod } from "../src/lua/index.js";

type Scalar = boolean | number | string;
type Value = Scalar | readonly string[];
type NumericSetting = { [Name in keyof Settings]: Settings[Name] extends number ? Name : never }[keyof Settings];

interface Config {
  readonly computer: Computer;
  /** The settings as the user gave them. */
  readonly granted: Settings;
  readonly preferences: Map<string, Scalar>;
}

interface Option {
  read(config: Config, name: string): Value;
  /** The setting that the user would change. */
  readonly setting?: keyof Settings;
  /** Takes a value of the right type, or answers false if a script may not set it. */
  write?(config: Config, value: Scalar, name: string): boolean;
}

const fact = (read: (computer: Computer) => Value): Option => ({ read: ({ computer }) => read(computer) });

const limit = (setting: NumericSetting, scale = 1): Option => ({
  setting,
  read: ({ computer }) => computer.settings[setting] * scale,
});

const httpLimit = (setting: NumericSetting, scale = 1): Option => ({
  ...limit(setting, scale),
  write(config, value) {
    const wanted = Math.floor(Number(value)) / scale;
    return wanted > 0 && wanted <= config.granted[setting] && change(config, { [setting]: wanted });
  },
});

function change({ computer }: Config, settings: Partial<Settings>): true {
  computer.settings = { ...computer.settings, ...settings };
  return true;
}

/** These steer parts of CraftOS-PC that Moonrack does not have. They are remembered, and change nothing. */
// biome-ignore format: a table reads best in rows
const PREFERENCES: Readonly<Record<string, Scalar>> = {
  checkUpdates: false, configReadOnly: false, debug_enable: true, disable_lua51_features: false, dropFilePath: false,
  extendMargins: false, ignoreHotkeys: false, initialComputer: 0, keepOpenOnShutdown: false, logErrors: false,
  maxRecordingTime: 15, mouse_move_throttle: -1, preferredHardwareDriver: "", recordingFPS: 10, showFPS: false,
  showMountPrompt: true, snapToSize: true, snooperEnabled: false, standardsMode: false, startFullscreen: false,
  useDFPWM: false, useHDFont: false, useHardwareRenderer: false, useVsync: false, useWebP: false, vanilla: false,
};

/** What is remembered is outside the computer's memory, so it has to be small. */
const LONGEST_PREFERENCE = 256;

const preference = (initial: Scalar): Option => ({
  read: ({ preferences }, name) => preferences.get(name) ?? initial,
  write({ preferences }, value, name) {
    preferences.set(name, typeof value === "string" ? detachString(value.slice(0, LONGEST_PREFERENCE)) : value);
    return true;
  },
});

const OPTIONS = new Map<string, Option>(
  Object.entries({
    abortTimeout: {
      ...limit("yieldLimit", 1000),
      write(config, value) {
        const [yieldLimit, most] = [Number(value) / 1000, config.granted.yieldLimit];
        return (most === 0 ? yieldLimit >= 0 : yieldLimit > 0 && yieldLimit <= most) && change(config, { yieldLimit });
      },
    },
    clockSpeed: { setting: "timerStep", read: ({ computer }) => Math.round(1 / computer.settings.timerStep) },
    computerHeight: fact((computer) => computer.terminal.height),
    computerSpaceLimit: limit("diskSpace"),
    computerWidth: fact((computer) => computer.terminal.width),
    defaultHeight: limit("computerHeight"),
    defaultWidth: limit("computerWidth"),
    default_computer_settings: fact((computer) => computer.romSettings),
    http_blacklist: { setting: "httpDeny", read: ({ computer }) => computer.settings.httpDeny },
    http_enable: {
      setting: "httpEnabled",
      read: ({ computer }) => computer.settings.httpEnabled,
      write: (config, value) => (!value || config.granted.httpEnabled) && change(config, { httpEnabled: !!value }),
    },
    http_max_download: httpLimit("httpDownload"),
    http_max_requests: httpLimit("httpRequests"),
    http_max_upload: httpLimit("httpUpload"),
    http_max_websocket_message: httpLimit("httpWebsocketMessage"),
    http_max_websockets: httpLimit("httpWebsockets"),
    http_timeout: httpLimit("httpTimeout", 1000),
    http_whitelist: { setting: "httpAllow", read: ({ computer }) => ["*", ...computer.settings.httpAllow] },
    http_websocket_enabled: fact(({ settings }) => settings.httpEnabled && settings.httpWebsockets > 0),
    isColor: fact((computer) => computer.colour),
    maxNotesPerTick: limit("speakerNotes"),
    maxOpenPorts: limit("modemOpenChannels"),
    maximumFilesOpen: limit("openFiles"),
    monitorsUseMouseEvents: {
      read: ({ computer }) => computer.settings.monitorMouseEvents,
      write: (config, value) => change(config, { monitorMouseEvents: value === true }),
    },
    mount_mode: fact(() => 2),
    romReadOnly: fact(() => true),
    ...Object.fromEntries(Object.entries(PREFERENCES).map(([name, initial]) => [name, preference(initial)])),
  } satisfies Record<string, Option>),
);

const typeOf = (value: Value): string => (Array.isArray(value) ? "table" : typeof value);

function optionNamed(name: string): Option {
  const option = OPTIONS.get(name);
  if (!option) throw new LuaError(`Unknown configuration option '${name.slice(0, 256)}'`);
  return option;
}

function refuse(name: string): never {
  const { setting } = optionNamed(name);
  const advice = setting ? `start Moonrack with --set ${setting}=VALUE` : "it is fixed when the computer starts";
  throw new LuaError(`Configuration option '${name}' is protected: ${advice}`);
}

function set(config: Config, name: string, value: LuaValue): string | undefined {
  const option = optionNamed(name);
  const current = option.read(config, name);
  if (typeof current === "object") refuse(name);
  if (typeof value !== typeof current) throw badArgument(2, typeof current, value);
  if (value === current) return undefined;
  if (!option.write?.(config, value as typeof current, name)) refuse(name);
  return name.startsWith("http") ? "Reboot the computer for this change to take effect." : undefined;
}

/** The only lists are the HTTP rules, which belong to the user. */
const changeList = luaMethod([arg.string, arg.string], (_: Config, name) => refuse(name));

export const configApi = defineApi<Config>("config", {
  "get(name)": "The value of an option, or nil if there is none of that name.",
  get: luaMethod([arg.string], (config, name) => OPTIONS.get(name)?.read(config, name) ?? null),

  "set(name, value)": "Sets an option until Moonrack exits. Returns a note if the computer must reboot first.",
  set: luaMethod([arg.string, arg.raw], set),

  "list()": "The names of all options.",
  list: luaMethod([], () => [...OPTIONS.keys()]),

  "getType(name)": "'boolean', 'number', 'string' or 'table'; nil if there is no option of that name.",
  getType: luaMethod([arg.string], (config, name) => {
    const value = OPTIONS.get(name)?.read(config, name);
    return value === undefined ? null : typeOf(value);
  }),

  "add(name, value)": "Always raises an error, which names the setting to use.",
  add: changeList,

  "remove(name, value)": "Always raises an error, which names the setting to use.",
  remove: changeList,
});

/** Gives one computer `config`. */
export function configAddon(): Addon {
  let config: Config | undefined;
  return {
    start(computer) {
      config ??= { computer, granted: computer.settings, preferences: new Map() };
      return { config: configApi.bind(config) };
    },
  };
}
