/** Opens the site of a program, a project, a spec or a recording for a debugger. */
import { statSync } from "node:fs";
import { type Clock, RealClock, VirtualClock } from "../../base/clock.js";
import type { Settings } from "../../base/settings/index.js";
import { NodeFolders } from "../../node/folders.js";
import type { Site, SitePlugin } from "../../site/index.js";
import type { LocalSession } from "../cli/local/open.js";
import type { LocalOptions } from "../cli/local/options.js";
import { type Header, openRecording, type Recorder, reopen } from "../cli/local/recording.js";
import { openRun } from "../cli/local/run-program.js";
import { openSpec, placeOf } from "../cli/local/test-specs.js";
import type { SettingOptions } from "../cli/settings.js";
import { findSpecs } from "../testing/find.js";
import { fileText } from "../testing/reports.js";
import { SpecRun } from "../testing/spec-run.js";
import type { Driver } from "./course.js";
import type { LaunchArguments } from "./launch-arguments.js";
import { ScreenServer } from "./screen-server.js";
import type { Editor } from "./session.js";
import { SiteCourse, type SitePlan } from "./site-course.js";

export class SiteLaunch {
  private readonly course: SiteCourse;
  private readonly options: LocalOptions;

  constructor(
    private readonly args: LaunchArguments,
    options: SettingOptions,
    settings: Settings,
    driver: Driver,
    private readonly editor: Editor,
  ) {
    const { seed, clock, turtle } = args;
    this.options = { ...options, turtle, ...(seed !== undefined && { seed }), ...(clock && { clock }) };
    this.course = new SiteCourse(driver, editor, settings.debugHistory);
  }

  async run(file: string): Promise<SiteCourse> {
    const { args = [], root } = this.args;
    const isProject = statSync(file).isDirectory();
    const session = await openRun(file, args, { ...this.options, root }, { supervisor: this.course });
    const { id } = session.first.computer;
    return this.goLive(session, this.args.clock === "virtual", (site, course) => {
      let hasFailed = false;
      site.on("failed", () => {
        hasFailed = true;
      });
      site.on("finished", ({ computer, succeeded, status = succeeded ? 0 : 1 }) => {
        if (!isProject) site.send({ type: "power", computer, action: "off", status });
      });
      site.on("stop", ({ computer, reason, status }) => {
        if (computer === id && reason !== "reboot" && (!isProject || status !== undefined))
          course.end(status ?? Number(hasFailed));
      });
      // With a screen to type at, there is always something that can still happen.
      if (!isProject || course.screen) return;
      site.scheduler.onIdle(() => course.isLive && site.scheduler.isStuck && course.end(Number(hasFailed)));
    });
  }

  async test(file: string): Promise<SiteCourse> {
    const { root, clock = "virtual" } = this.args;
    const spec = await placeOf(findSpecs([file], root)[0], { ...this.options, root });
    const { session, own } = await openSpec(spec, this.options, { supervisor: this.course });
    const { id } = own.computer;
    const runs = new WeakMap<Site, SpecRun>();
    const plugin: SitePlugin = {
      equip(station) {
        if (station.computer.id !== id) return;
        runs.set(station.site, new SpecRun(spec, station, {}));
      },
    };
    plugin.equip?.(own);
    const attend: SitePlan["attend"] = (site, course) => {
      const run = runs.get(site) as SpecRun;
      run.watch({
        isLive: () => course.isLive,
        tested: (test) =>
          course.noteTest(`${fileText({ file: spec.file, tests: [test] })}\n`, test.status === "failed"),
        finished: () => course.end(Number(course.hasFailedTest)),
      });
    };
    return this.goLive(session, clock === "virtual", attend, [plugin]);
  }

  replay(file: string): SiteCourse {
    const { header, log, end } = openRecording(file);
    const { first, presentation } = header;
    const attend: SitePlan["attend"] = (site, course) => {
      // These matter in a new future, which has no recorded end.
      if (presentation.kind !== "program") return;
      site.on(
        "finished",
        ({ computer, succeeded, status = succeeded ? 0 : 1 }) => computer === first && course.end(status),
      );
    };
    this.openScreen();
    this.course.begin({
      ...{ header, log, attend, recorded: { status: end?.status ?? 0 } },
      reopen: (image, step, supervisor) => reopen(header, image, step, { log, supervisor }),
    });
    return this.course;
  }

  private goLive(
    session: LocalSession,
    isVirtual: boolean,
    attend: SitePlan["attend"],
    plugins: SitePlugin[] = [],
  ): SiteCourse {
    const { site } = session;
    const recorder = session.recorder as Recorder;
    const { timeline } = recorder;
    const { log } = timeline;
    this.openScreen();
    site.start();
    timeline.stop();
    const header = recorder.header as Header;
    const folders = new NodeFolders(site.settings);
    const pace = (): Clock => (isVirtual ? new VirtualClock({ repeatable: true }) : new RealClock());
    const again: SitePlan["reopen"] = (image, step, supervisor) =>
      reopen(header, image, step, { log, supervisor, folders, plugins, pace: pace() });
    const sharesState = plugins.length > 0;
    this.course.begin({ header, log, attend, sharesState, reopen: again }, timeline);
    return this.course;
  }

  private openScreen(): void {
    const { runInTerminal } = this.editor;
    if (!runInTerminal || this.args.console === "internalConsole") return;
    this.course.screen = new ScreenServer();
    runInTerminal("Moonrack", [process.execPath, process.argv[1], "debug", "--screen", this.course.screen.address]);
  }
}
