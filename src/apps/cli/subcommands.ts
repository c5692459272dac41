/** Each subcommand declares itself in a file of its own, and loads what it needs when it runs. */

import { registerArena, registerTournament } from "./arena.js";
import { register as registerBackup } from "./backup.js";
import { registerBuild, registerDeps } from "./build.js";
import { register as registerComputers } from "./computers.js";
import { register as registerConnect } from "./connect.js";
import { register as registerDebug } from "./debug.js";
import { register as registerDefault } from "./default.js";
import { register as registerDrain } from "./drain.js";
import { register as registerExport } from "./export.js";
import { register as registerHtml } from "./html.js";
import { register as registerImport } from "./import.js";
import { register as registerRelay } from "./relay.js";
import { register as registerReplay } from "./replay.js";
import { register as registerRun } from "./run.js";
import { register as registerServe } from "./serve.js";
import { register as registerSettings } from "./settings.js";
import { register as registerSync } from "./sync.js";
import { register as registerTest } from "./test.js";
import { register as registerTop } from "./top.js";
import { register as registerTypes } from "./types.js";
import { register as registerUser } from "./user.js";
import { register as registerWorlds } from "./worlds.js";

export const SUBCOMMANDS = [
  registerRun,
  registerReplay,
  registerDebug,
  registerBuild,
  registerDeps,
  registerHtml,
  registerTest,
  registerComputers,
  registerImport,
  registerExport,
  registerTypes,
  registerArena,
  registerTournament,
  registerServe,
  registerUser,
  registerWorlds,
  registerTop,
  registerDrain,
  registerBackup,
  registerConnect,
  registerSync,
  registerRelay,
  registerSettings,
  // Last, or the others would inherit its tolerance of extra arguments.
  registerDefault,
];
