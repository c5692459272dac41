import { execFileSync } from "node:child_process";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { strFromU8, unzipSync } from "fflate";
import { expect, test } from "vitest";
import { packagePath } from "../../src/node/paths.js";
import { moonrack, startMoonrack, temporaryFolder } from "../support/cli.js";
import { needs } from "../support/needs.js";
import { Editor, launch } from "./support.js";

const blockOf = (page, language) =>
  new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, "s").exec(readFileSync(packagePath("docs", page), "utf8"))[1];

test("the tutorial finds the race", async () => {
  const cwd = temporaryFolder();
  cpSync(packagePath("computers/race"), join(cwd, "computers/race"), { recursive: true });
  const command = blockOf("tutorials/race.md", "sh").trim().split(" ").slice(1);
  expect((await moonrack(command, { cwd })).stderr).toMatch(/the balance is 1\d/);

  const editor = await launch(cwd, { recording: "day.rec" });
  await editor.setExceptionBreakpointsRequest({ filters: ["uncaught"] });
  expect(await editor.go("configurationDone")).toBe("startup.lua:18");
  await editor.watch("account", "balance");
  do expect(await editor.go("reverseContinue")).toBe("startup.lua:12");
  while (!/^balance: (\d+) → \1$/.test(editor.stopped.text));

  const { threads } = await editor.ask("threads");
  const [till, balance] = [await editor.value("till"), Number(await editor.value("account.balance"))];
  const [late, other] = [till, 3 - till].map((id) => threads.find(({ name }) => name.includes(`till${id}`)).id);
  await editor.ask("setDataBreakpoints", { breakpoints: [] });
  await editor.breakAt("computers/race/till/startup.lua", 10);
  expect([await editor.go("reverseContinue"), editor.threadId]).toEqual(["startup.lua:10", late]);
  expect(await editor.stack(other)).toEqual(["main chunk startup.lua:10"]);
  for (const threadId of [late, other]) expect(await editor.value("balance", { threadId })).toBe(`${balance - 1}`);

  const edit = (file, from, to) => {
    const path = join(cwd, "computers/race", file, "startup.lua");
    writeFileSync(path, readFileSync(path, "utf8").replace('"set"', '"add"').replace(from, to));
  };
  edit("till", ", balance = balance + 1", "");
  edit("bank", "request.balance", "account.balance + 1");
  expect(await moonrack(command, { cwd })).toMatchObject({ status: 0, stdout: "The balance is right.\n" });
});

/** Starts the adapter as an editor's configuration says, and stops at a breakpoint. */
async function debugWith({ command, args }, configuration) {
  expect(command).toBe("moonrack");
  const folder = temporaryFolder({ "main.lua": "local x = 1\nprint(x)\n" });
  const child = startMoonrack(args);
  const editor = new Editor(child.stdout, child.stdin, folder);
  await editor.initializeRequest();
  await editor.send(configuration.request, {
    ...configuration,
    program: configuration.program.replace(/\$\{file\}/, join(folder, "main.lua")),
  });
  await editor.breakAt("main.lua", 2);
  expect(await editor.go("configurationDone")).toBe("main.lua:2");
}

test.runIf(needs("nvim"))("the guide's configuration for nvim-dap starts a session", async () => {
  const folder = temporaryFolder({
    "lua/dap.lua": "return { adapters = {}, configurations = {} }",
    "init.lua": `${blockOf("guides/debugging.md", "lua")} io.write(vim.json.encode(dap))`,
  });
  const words = ["--headless", "--clean", "--cmd", "set rtp+=.", "-c", "luafile init.lua", "-c", "quit"];
  const { adapters, configurations } = JSON.parse(
    execFileSync("nvim", words, { cwd: folder, env: { ...process.env, HOME: folder } }),
  );
  await debugWith(adapters[configurations.lua[0].type], configurations.lua[0]);
});

test("the packed VS Code extension starts a session", async () => {
  const files = unzipSync(readFileSync(packagePath("dist/moonrack.vsix")));
  const { main, contributes } = JSON.parse(strFromU8(files["extension/package.json"]));
  expect(contributes.debuggers[0].configurationAttributes.launch.properties).toHaveProperty("recording");
  const given = {};
  const register = (type, methods) => type === contributes.debuggers[0].type && Object.assign(given, methods);
  const vscode = {
    debug: { registerDebugAdapterDescriptorFactory: register, registerDebugConfigurationProvider: register },
    workspace: {
      getConfiguration: (group) => ({
        get: (name) => contributes.configuration.properties[`${group}.${name}`].default,
      }),
    },
    DebugAdapterExecutable: class {
      constructor(command, args) {
        Object.assign(this, { command, args });
      }
    },
  };
  const module = {};
  new Function("module", "require", strFromU8(files[join("extension", main)]))(module, () => vscode);
  module.exports.activate({ subscriptions: [] });
  await debugWith(given.createDebugAdapterDescriptor({}), given.resolveDebugConfiguration(undefined, {}));
});
