/** The licences of the packages that bundles contain. */
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { BuildResult } from "esbuild";

export function noticesOf(builds: readonly BuildResult[]): string {
  const inputs = builds.flatMap(({ metafile }) =>
    Object.values(metafile?.outputs ?? {}).flatMap(({ inputs }) => Object.keys(inputs)),
  );
  const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []));
  // The compiler holds parts of this one's standard library.
  if (inputs.includes("dist/compiler-core.js")) folders.add("node_modules/assemblyscript");
  const notices = [...folders].sort().map((folder) => {
    const licence = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
    if (licence === undefined) throw new Error(`${folder} has no licence file`);
    return `${folder.replace(/^.*node_modules\//, "")}\n\n${readFileSync(join(folder, licence), "utf8").trim()}\n`;
  });
  return notices.join("\n---\n\n");
}
