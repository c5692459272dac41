/** Projects that depend on the built packages, and the places where their programs run. */
import { execFile } from "node:child_process";
import { cpSync, mkdirSync, symlinkSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { promisify } from "node:util";
import { build } from "esbuild";
import { onTestFinished } from "vitest";
import { packagePath } from "../../src/node/paths.js";
import { temporaryFolder } from "../support/cli.js";
import { read } from "../support/page.js";

/** A project with these files, and those of `programs/`. */
export function project(files) {
  const folder = temporaryFolder({ "package.json": '{"type": "module"}', ...files });
  cpSync(packagePath("test/package/programs"), folder, { recursive: true });
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(packagePath(), join(folder, "node_modules/moonrack"));
  symlinkSync(packagePath("dist/sandbox"), join(folder, "node_modules/moonrack-sandbox"));
  return folder;
}

/** What a program prints. */
export async function run(cwd, program, ...args) {
  const env = { ...process.env, DENO_NO_UPDATE_CHECK: "1", DO_NOT_TRACK: "1" };
  const { stdout } = await promisify(execFile)(program, args, { cwd, env, maxBuffer: 2 ** 26 }).catch((error) => {
    throw new Error(error.stdout + error.stderr);
  });
  return stdout;
}

export async function bundled(contents, options = {}) {
  const stdin = { contents, resolveDir: project({}) };
  return (await build({ stdin, bundle: true, write: false, format: "esm", ...options })).outputFiles[0].text;
}

const PAGE = '<!doctype html><meta charset="utf-8"><script type="module" src="/main.js"></script>';

/** Serves a page that runs `/main.js`, and gives its address. `files` may be a function of the path. */
export async function serve(files, headers = {}) {
  const server = createServer(({ url }, response) => {
    const script = typeof files === "function" ? files(url) : files[url];
    response
      .writeHead(200, { ...headers, "content-type": script ? "text/javascript" : "text/html" })
      .end(script ?? PAGE);
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => void server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}/`;
}

/** Code that hands the value of a promise to `answerOf`. */
export const reporting = (promise) => `Promise.resolve(${promise}).catch((error) => error.stack).then((answer) => {
  const text = JSON.stringify(answer);
  if (globalThis.document) document.body.appendChild(document.createElement("output")).textContent = text;
  else if (globalThis.importScripts) postMessage(answer);
  else console.log(text);
});`;

export const answerOf = async (page) => JSON.parse(await read(page, "output"));
