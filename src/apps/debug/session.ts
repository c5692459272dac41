/** Speaks the Debug Adapter Protocol with one editor. */
import { DebugSession, Event, Response } from "@vscode/debugadapter";
import type { DebugProtocol as Dap } from "@vscode/debugprotocol";
import { decodeUtf8 } from "../../base/bytes.js";
import { messageOf, UsageError } from "../../base/errors.js";
import { EvaluationError } from "../../lua/index.js";
import { Choices, ERROR_FILTERS } from "./choices.js";
import type { Driver, Past, Reporter } from "./course.js";
import { Debugger, type Opened } from "./debugger.js";
import type { Finding } from "./seeker.js";
import { Sources } from "./sources.js";
import type { StepKind } from "./stepping.js";
import { type Ending, Traveller } from "./traveller.js";

/** What an editor can do for a run. */
export interface Editor extends Reporter {
  /** Missing if it has no terminal of its own. */
  readonly runInTerminal?: (title: string, command: readonly string[]) => void;
}

/** What a session debugs. */
export interface Target {
  /** `attach` is for a game's sandbox, whose editor belongs to a player. */
  readonly request: "launch" | "attach";
  open(args: unknown, driver: Driver, editor: Editor): Opened | Promise<Opened>;
}

const CAPABILITIES: Dap.Capabilities = {
  supportsConfigurationDoneRequest: true,
  supportsConditionalBreakpoints: true,
  supportsHitConditionalBreakpoints: true,
  supportsFunctionBreakpoints: true,
  supportsLogPoints: true,
  supportsDataBreakpoints: true,
  supportsEvaluateForHovers: true,
  supportsSetVariable: true,
  supportsExceptionInfoRequest: true,
  supportsExceptionFilterOptions: true,
  supportsDelayedStackTraceLoading: true,
  supportsTerminateRequest: true,
  exceptionBreakpointFilters: ERROR_FILTERS,
};

/** Some editors take thread 0 for none. */
const FIRST_THREAD = 1;

export class Session extends DebugSession {
  private readonly traveller = new Traveller();
  private readonly choices = new Choices(() => this.run?.course.step ?? 0);
  private readonly sources: Sources;
  private client: Partial<Dap.InitializeRequestArguments> = {};
  private run: Debugger | undefined;
  private state: "new" | "configured" | "running" | "stopped" | "over" = "new";
  private threads: Dap.Thread[] = [];
  private status: number | undefined;
  /** What follows the answer to the request in hand. */
  private afterwards: (() => void)[] = [];

  /** @param onEnd Called when the editor has left. */
  constructor(
    private readonly target: Target,
    private readonly onEnd: () => void,
  ) {
    super();
    this.sources = new Sources(target.request === "attach");
  }

  override shutdown(): void {
    this.finish();
    this.onEnd();
  }

  protected override async dispatchRequest(request: Dap.Request): Promise<void> {
    const response: Dap.Response = new Response(request);
    const { handlers } = this;
    try {
      if (!Object.hasOwn(handlers, request.command)) throw new UsageError(`${request.command} is not supported.`);
      const body = handlers[request.command as keyof typeof handlers](request.arguments ?? {});
      response.body = body instanceof Promise ? await body : body;
    } catch (error) {
      const message = error instanceof EvaluationError ? decodeUtf8(error.message) : messageOf(error);
      const showUser = request.command === "launch" || request.command === "attach";
      Object.assign(response, { success: false, message, body: { error: { id: 1, format: message, showUser } } });
    }
    this.sendResponse(response);
    for (const action of this.afterwards.splice(0)) action();
  }

  private readonly handlers = {
    initialize: (client: Dap.InitializeRequestArguments): Dap.Capabilities => {
      this.client = client;
      this.afterwards.push(() => this.tell("initialized"));
      return { ...CAPABILITIES, supportsStepBack: this.target.request === "launch" };
    },
    launch: (args: unknown) => this.open("launch", args),
    attach: (args: unknown) => this.open("attach", args),
    configurationDone: (): void => {
      if (this.state === "new") this.state = "configured";
      this.afterwards.push(() => this.begin());
    },
    terminate: () => void this.afterwards.push(() => this.finish()),
    disconnect: () => void this.afterwards.push(() => this.shutdown()),

    setBreakpoints: ({
      source,
      lines = [],
      breakpoints = lines.map((line) => ({ line })),
    }: Dap.SetBreakpointsArguments) => {
      const wanted = breakpoints.map((each) => ({ ...each, line: each.line - this.lineShift }));
      const set = this.choices.setLines(this.sources.originOf(source), wanted);
      return this.changed(set.map((each) => ({ ...each, source, line: (each.line as number) + this.lineShift })));
    },
    setFunctionBreakpoints: ({ breakpoints }: Dap.SetFunctionBreakpointsArguments) =>
      this.changed(this.choices.setFunctions(breakpoints)),
    setExceptionBreakpoints: (args: Dap.SetExceptionBreakpointsArguments): void => {
      this.choices.setFilters(args);
      this.changed([]);
    },
    dataBreakpointInfo: ({ variablesReference, name, frameId }: Dap.DataBreakpointInfoArguments) => {
      const dataId = this.stopped.offerWatch(variablesReference, name, frameId) ?? null;
      return { dataId, description: dataId ? name : "Only a table's field can be watched.", accessTypes: ["write"] };
    },
    setDataBreakpoints: ({ breakpoints }: Dap.SetDataBreakpointsArguments) => ({
      breakpoints: this.run?.setWatches(breakpoints) ?? breakpoints.map(() => ({ verified: false })),
    }),

    continue: () => {
      this.move(({ navigator }) => navigator.continue());
      return { allThreadsContinued: true };
    },
    next: (args: Dap.NextArguments) => this.step("over", args),
    stepIn: (args: Dap.StepInArguments) => this.step("in", args),
    stepOut: (args: Dap.StepOutArguments) => this.step("out", args),
    stepBack: ({ threadId }: Dap.StepBackArguments): void => {
      const { past } = this;
      this.move(({ navigator }) => navigator.stepBack(threadId - FIRST_THREAD, past), threadId);
    },
    reverseContinue: (): void => {
      const { past } = this;
      this.move(({ navigator }) => navigator.reverseContinue(past));
    },
    pause: () => void this.afterwards.push(() => this.state === "running" && this.traveller.interrupt()),

    threads: () => ({ threads: this.threads }),
    stackTrace: ({ threadId, startFrame = 0, levels }: Dap.StackTraceArguments) => {
      const frames = this.stopped.stackOf(threadId - FIRST_THREAD);
      const shown = frames.slice(startFrame, levels ? startFrame + levels : undefined);
      const stackFrames = shown.map((frame) =>
        frame.source ? { ...frame, line: frame.line + this.lineShift } : frame,
      );
      return { stackFrames, totalFrames: frames.length };
    },
    scopes: ({ frameId }: Dap.ScopesArguments) => ({ scopes: this.stopped.scopesOf(frameId) }),
    variables: (args: Dap.VariablesArguments) => ({ variables: this.stopped.variables.list(args) }),
    setVariable: ({ variablesReference, name, value }: Dap.SetVariableArguments) =>
      this.stopped.setVariable(variablesReference, name, value),
    evaluate: ({ expression, frameId, context = "repl" }: Dap.EvaluateArguments) => {
      if (this.state === "running" && context === "repl" && this.run?.course.type) {
        this.run.course.type(expression);
        return { result: "", variablesReference: 0 };
      }
      const { value, hasChanged, ...rest } = this.stopped.evaluate(expression, frameId, context === "repl");
      if (hasChanged) this.afterwards.push(() => this.tell("invalidated", { areas: ["variables"] }));
      return { result: value, ...rest };
    },
    exceptionInfo: () => ({ exceptionId: "error", description: this.stopped.finding?.text, breakMode: "always" }),
    source: ({ source, sourceReference }: Dap.SourceArguments) => ({
      content: this.sources.textOf(source ?? { sourceReference }),
    }),
  };

  private get lineShift(): number {
    return this.client.linesStartAt1 === false ? -1 : 0;
  }

  private get stopped(): Debugger {
    if (this.state !== "stopped")
      throw new UsageError(`The program ${this.state === "over" ? "has ended" : "is not stopped"}.`);
    return this.run as Debugger;
  }

  private get past(): Past {
    const { past } = this.stopped.course;
    if (!past) throw new UsageError("A game that is running cannot go backwards.");
    return past;
  }

  private tell(event: string, body?: object): void {
    this.sendEvent(new Event(event, body));
  }

  private changed(breakpoints: Dap.Breakpoint[]): { breakpoints: Dap.Breakpoint[] } {
    if (this.state !== "over") this.run?.navigator.repin();
    return { breakpoints };
  }

  private async open(request: Target["request"], args: unknown): Promise<void> {
    if (request !== this.target.request) throw new UsageError(`Use "request": "${this.target.request}" here.`);
    if (this.run) throw new UsageError("A session debugs only one run.");
    const print: Editor["print"] = (output, category) => this.tell("output", { output, category });
    const runInTerminal: Editor["runInTerminal"] = (title, command) =>
      this.runInTerminalRequest({ kind: "integrated", title, cwd: process.cwd(), args: [...command] }, 0, () => {});
    const opened = await this.target.open(args, this.traveller, {
      print,
      exited: (status) => {
        this.status = status;
      },
      subjectsChanged: () => this.state === "running" && this.listThreads(),
      runInTerminal: this.client.supportsRunInTerminalRequest ? runInTerminal : undefined,
    });
    if (this.state === "over") return opened.course.close();
    this.run = new Debugger(opened, this.traveller, this.choices, this.sources, (text) => print(text, "console"));
    this.afterwards.push(() => this.begin());
  }

  /** It starts once it has been both launched and configured, in either order. */
  private begin(): void {
    if (this.state !== "configured" || !this.run) return;
    this.listThreads();
    const { navigator, opened } = this.run;
    void this.follow(() => (opened.stopOnEntry ? navigator.enter() : navigator.continue()));
  }

  private step(kind: StepKind, { threadId }: { readonly threadId: number }): void {
    this.move(({ navigator }) => navigator.step(kind, threadId - FIRST_THREAD));
  }

  private move(go: (run: Debugger) => Promise<Ending>, threadId?: number): void {
    const run = this.stopped;
    this.state = "running";
    this.afterwards.push(() => void this.follow(() => go(run), threadId));
  }

  private async follow(go: () => Promise<Ending>, threadId?: number): Promise<void> {
    const run = this.run as Debugger;
    const wasAtEnd = this.status !== undefined;
    this.state = "running";
    this.status = undefined;
    run.leave();
    try {
      const ending = await go();
      if (this.state !== "running") return;
      if (typeof ending === "object") this.stopFor(ending, threadId);
      else if (ending !== "ended") this.stopFor({ reason: "pause" }, threadId);
      else if (run.opened.stopAtEnd && !wasAtEnd) this.stopFor({ reason: "pause", text: "The end of the run" });
      else this.finish();
    } catch (error) {
      if (this.state === "running") this.tell("output", { output: `${messageOf(error)}\n`, category: "stderr" });
      this.status = 1;
      this.finish();
    }
  }

  private stopFor(finding: Finding, threadId?: number): void {
    const run = this.run as Debugger;
    const { reason, text, breakpoints } = finding;
    run.stopFor(finding);
    this.listThreads();
    this.state = "stopped";
    this.tell("stopped", {
      ...{ reason, text, description: text, hitBreakpointIds: breakpoints, allThreadsStopped: true },
      threadId: run.current ? run.current.id + FIRST_THREAD : threadId,
    });
  }

  private listThreads(): void {
    const before = this.threads.map(({ id }) => id);
    this.threads = this.run?.course.subjects().map(({ id, name }) => ({ id: id + FIRST_THREAD, name })) ?? [];
    const now = this.threads.map(({ id }) => id);
    for (const threadId of before) if (!now.includes(threadId)) this.tell("thread", { reason: "exited", threadId });
    for (const threadId of now) if (!before.includes(threadId)) this.tell("thread", { reason: "started", threadId });
  }

  private finish(): void {
    if (this.state === "over") return;
    this.state = "over";
    this.run?.navigator.close();
    if (this.status !== undefined) this.tell("exited", { exitCode: this.status });
    this.tell("terminated");
  }
}
