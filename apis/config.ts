/**
 * CraftOS-PC's `config`, for local computers: Moonrack's settings under CraftOS-PC's names. A script may tighten its
 * own computer's HTTP settings. It can loosen nothing that the user set.
 */

import type { Settings } from "../src/base/settings/index.js";
import type { Addon, Computer } from "../src/computer/index.js";
import { arg, badArgument, defineApi, LuaError, type LuaValue, luaMethod } from "../src/lua/index.js";

type Value = boolean | number | readonly string[];
type NumericSetting = { [Name in keyof Settings]: Settings[Name] extends number ? Name : never }[keyof Settings];

interface Config {
  readonly computer: Computer;
  /** The settings as the user gave them. */
  readonly granted: Settings;
  readonly preferences: Map<string, boolean>;
}

interface Option {
  read(config: Config, name: string): Value;
  /** The setting that the user would change. */
  readonly setting?: keyof Settings;
  /** Takes a value of the right type, or answers false if a script may not set it. */
  write?(config: Config, value: boolean | number, name: string): boolean;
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
const preference: Option = {
  read: ({ preferences }, name) => preferences.get(name) ?? false,
  write({ preferences }, value, name) {
    preferences.set(name, value === true);
    return true;
  },
};

const OPTIONS = new Map<string, Option>(
  Object.entries({
    abortTimeout: limit("yieldLimit", 1000),
    clockSpeed: { setting: "timerStep", read: ({ computer }) => Math.round(1 / computer.settings.timerStep) },
    computerHeight: fact((computer) => computer.terminal.height),
    computerSpaceLimit: limit("diskSpace"),
    computerWidth: fact((computer) => computer.terminal.width),
    defaultHeight: limit("computerHeight"),
    defaultWidth: limit("computerWidth"),
    disable_lua51_features: preference,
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
    isColor: fact((computer) => computer.colour),
    keepOpenOnShutdown: preference,
    maxNotesPerTick: limit("speakerNotes"),
    maxOpenPorts: limit("modemOpenChannels"),
    maximumFilesOpen: limit("openFiles"),
    monitorsUseMouseEvents: preference,
    mount_mode: fact(() => 2),
    romReadOnly: fact(() => true),
    showFPS: preference,
    standardsMode: preference,
    startFullscreen: preference,
    vanilla: preference,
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
  return option.setting && "Reboot the computer for this change to take effect.";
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

  "getType(name)": "'boolean', 'number' or 'table'; nil if there is no option of that name.",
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
