/** Starts what a `launch` request names. */
import { existsSync, statSync } from "node:fs";
import { resolve } from "node:path";
import { UsageError } from "../../base/errors.js";
import type { Settings } from "../../base/settings/index.js";
import { openPlan } from "../../node/contest/plan.js";
import { readBot, readPlan } from "../cli/arena-files.js";
import { type SettingOptions, settingsFrom } from "../cli/settings.js";
import { isSpecName } from "../testing/find.js";
import type { Course, Driver } from "./course.js";
import { type LaunchArguments, launchSchema } from "./launch-arguments.js";
import { SiteLaunch } from "./launch-site.js";
import { MatchCourse } from "./match-course.js";
import type { Editor, Target } from "./session.js";

function check(given: unknown): LaunchArguments {
  const { data, error } = launchSchema.safeParse(given);
  if (error)
    throw new UsageError(`"${error.issues[0].path.join(".")}" in the launch configuration: ${error.issues[0].message}`);
  if ((data.program === undefined) === (data.recording === undefined)) {
    throw new UsageError('The launch configuration needs either "program" or "recording".');
  }
  const at = (path: string | undefined): string | undefined => path && resolve(data.cwd ?? "", path);
  // These may be the names of stock bots and levels.
  const fileOrName = (name: string): string => (existsSync(at(name) as string) ? (at(name) as string) : name);
  const { program, recording, root, level, opponents } = data;
  if (!existsSync(at(program ?? recording) as string)) throw new UsageError(`There is no ${at(program ?? recording)}.`);
  return {
    ...{ ...data, program: at(program), recording: at(recording), root: at(root) },
    ...{ level: level && fileOrName(level), opponents: opponents?.map(fileOrName) },
  };
}

function playBot(file: string, args: LaunchArguments, settings: Settings, driver: Driver, editor: Editor): Course {
  const entrants = [{ ...readBot(file), args: args.args }, ...(args.opponents ?? []).map(readBot)];
  const plan = openPlan(readPlan(args, settings, entrants));
  return new MatchCourse(plan, entrants, driver, editor);
}

export const launcher = (options: SettingOptions): Target => ({
  request: "launch",
  async open(given, driver, editor) {
    const args = check(given);
    const { program = "", recording } = args;
    const settings = await settingsFrom(options);
    const site = new SiteLaunch(args, options, settings, driver, editor);
    let course: Course;
    if (recording !== undefined) course = site.replay(recording);
    else if (/\.bot$/i.test(program)) course = playBot(program, args, settings, driver, editor);
    else if (isSpecName(program) && statSync(program).isFile()) course = await site.test(program);
    else course = await site.run(program);
    return { ...args, course, evaluationFuel: settings.evaluationFuel };
  },
});
