import { join } from "node:path";
import { DebugClient } from "@vscode/debugadapter-testsupport";
import { expect, onTestFinished } from "vitest";
import { startMoonrack, temporaryFolder } from "../support/cli.js";

/** An editor, with the few things that a person does in one. */
export class Editor extends DebugClient {
  output = "";
  exitCode;
  threadId;
  stopped;

  constructor(input, output, folder = "") {
    super("", "", "moonrack");
    this.folder = folder;
    this.stdout = input;
    this.defaultTimeout = 80_000;
    this.connect(input, output);
    this.on("output", ({ body }) => {
      this.output += body.output;
    });
    this.on("exited", ({ body }) => {
      this.exitCode = body.exitCode;
    });
  }

  async ask(command, args) {
    return (await this.send(command, args)).body;
  }

  /** Gives the place of the next stop as `FILE:LINE`, or "ended". */
  async go(command, args = {}) {
    const next = new Promise((resolve) => this.once("stopped", resolve).once("terminated", resolve));
    await this.send(command, { threadId: this.threadId, ...args });
    const { event, body } = await next;
    this.removeAllListeners("stopped").removeAllListeners("terminated");
    if (event === "terminated") return "ended";
    this.stopped = body;
    this.threadId = body.threadId;
    return (await this.stack())[0].replace(/^.* /, "");
  }

  async goMany(command, count) {
    const places = [];
    while (places.length < count) places.push(await this.go(command));
    return places;
  }

  async frames(threadId = this.threadId) {
    return (await this.ask("stackTrace", { threadId })).stackFrames;
  }

  async stack(threadId) {
    return (await this.frames(threadId)).map(({ name, source, line }) =>
      source ? `${name} ${source.name}:${line}` : name,
    );
  }

  async breakAt(file, ...breakpoints) {
    const wanted = breakpoints.map((each) => (typeof each === "number" ? { line: each } : each));
    return (await this.ask("setBreakpoints", { source: { path: join(this.folder, file) }, breakpoints: wanted }))
      .breakpoints;
  }

  async evaluate(expression, { context = "watch", threadId, level = 0 } = {}) {
    const frameId = (await this.frames(threadId))[level].id;
    return this.ask("evaluate", { expression, frameId, context });
  }

  async value(expression, options) {
    return (await this.evaluate(expression, options)).result;
  }

  async scope(name, threadId) {
    const { scopes } = await this.ask("scopes", { frameId: (await this.frames(threadId))[0].id });
    return scopes.find((scope) => scope.name === name).variablesReference;
  }

  async variables(variablesReference, paging) {
    const { variables } = await this.ask("variables", { variablesReference, ...paging });
    return Object.fromEntries(variables.map(({ name, value }) => [name, value]));
  }

  async shown(scope, threadId) {
    return this.variables(await this.scope(scope, threadId));
  }

  /** Breaks when a field of the table that an expression gives is written. */
  async watch(table, name) {
    const { variablesReference } = await this.evaluate(table);
    const { dataId } = await this.ask("dataBreakpointInfo", { variablesReference, name });
    const { breakpoints } = await this.ask("setDataBreakpoints", { breakpoints: [{ dataId }] });
    expect(breakpoints[0].verified).toBe(true);
  }
}

/** Starts `moonrack debug` and launches. Set breakpoints, and then `go("configurationDone")`. */
export async function launch(files, args, { options = [], client } = {}) {
  const folder = typeof files === "string" ? files : temporaryFolder(files);
  const child = startMoonrack(["debug", ...options], { cwd: folder });
  child.stderr.pipe(process.stderr, { end: false });
  const editor = new Editor(child.stdout, child.stdin, folder);
  onTestFinished(() => void child.stdin.end());
  editor.capabilities = (await editor.initializeRequest({ adapterID: "moonrack", pathFormat: "path", ...client })).body;
  if (args) await editor.launchRequest({ cwd: folder, ...args });
  return editor;
}

export const lines = (...each) => `${each.join("\n")}\n`;
