/** How a host tells the bios what to run, and hears how that goes. Programs never see these functions. */
import type { Addon } from "../src/computer/index.js";
import { arg, asDelay, defineApi, luaMethod, spendFuel } from "../src/lua/index.js";

/** A file on the computer, source with a name for its errors, or a command line. Every string is bytes. */
export type Launch =
  | { readonly path: string; readonly args: readonly string[] }
  | { readonly source: string; readonly name: string; readonly args: readonly string[] }
  | { readonly line: string };

/** How a boot differs from the usual one, which shows a banner, runs the startup files and ends at the prompt. */
export interface BootSpec {
  /** Runs in place of all of that. */
  readonly program?: Launch;
  /** Runs before the prompt. */
  readonly script?: Launch;
  /** Leaves out the banner and the prompt. */
  readonly startupOnly?: boolean;
  /** Nobody will look at the screen, so windows need not draw on it. */
  readonly unwatched?: boolean;
  /** What `output` events carry: text as it is printed, or all that is drawn on the screen. By default there are none. */
  readonly output?: "printed" | "drawn";
  /** Whether `read` asks for its lines, with `reading` events. */
  readonly asksForInput?: boolean;
}

/** See `SiteEvents`. */
export interface LaunchHost {
  output?(bytes: string, isError: boolean): void;
  wantLine?(): void;
  takeProgram?(): string | undefined;
  sparesShell?(): boolean;
  finished?(succeeded: boolean, status?: number): void;
  failed?(message: string): void;
}

/** A message is for one line of a report. */
const LONGEST_MESSAGE = 1024;

const launchApi = defineApi<LaunchHost>("launch", {
  /** Reports that the program has ended. The pause lets a shutdown take effect before Lua goes any further. */
  finished: luaMethod([arg.raw, arg.raw], (host, succeeded, status) => {
    host.finished?.(succeeded === true, Number.isInteger(status) ? (status as number) : undefined);
    return asDelay(Promise.resolve());
  }),

  /** Reports an error that no program could hear of. */
  failed: luaMethod([arg.string], (host, message) => host.failed?.(message.slice(0, LONGEST_MESSAGE))),

  /** Reports printed text, before it is wrapped. */
  output: luaMethod([arg.string, arg.raw], (host, text, isError) => {
    spendFuel(text.length >> 2);
    host.output?.(text, isError === true);
  }),

  /** Asks for a line of input, which arrives as events. */
  wantLine: luaMethod([], (host) => host.wantLine?.()),

  /** For a shell at its prompt: the path that a `moonrack_run` event is about, unless that has been given up. */
  takeProgram: luaMethod([], (host) => host.takeProgram?.()),

  /** For a shell at its prompt: whether to pass over a `terminate` event. */
  sparesShell: luaMethod([], (host) => host.sparesShell?.()),
});

/** The bios takes the `_MOONRACK` global for itself before any program runs. */
export const launcher = (boot: BootSpec, host: LaunchHost): Addon => ({
  start() {
    const { program, script, startupOnly, unwatched, output, asksForInput } = boot;
    const api = launchApi.bind(host);
    return {
      _MOONRACK: {
        ...{ program, script, startupOnly, unwatched },
        finished: api.member("finished"),
        failed: api.member("failed"),
        takeProgram: api.member("takeProgram"),
        sparesShell: api.member("sparesShell"),
        output: output === "printed" ? api.member("output") : undefined,
        wantLine: asksForInput ? api.member("wantLine") : undefined,
      },
    };
  },
});
