import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import Slugger from "github-slugger";
import { marked } from "marked";
import { expect, test } from "vitest";
import { packagePath } from "../../src/node/paths.js";

const filesIn = (folder, ending) =>
  readdirSync(packagePath(folder), { recursive: true, encoding: "utf8" })
    .filter((file) => file.endsWith(ending))
    .map((file) => join(folder, file));

const read = (path) => readFileSync(packagePath(path), "utf8");

const manual = filesIn("docs", ".md");

function tokensOf(page, ...types) {
  const found = [];
  marked.walkTokens(marked.lexer(read(page)), (token) => void (types.includes(token.type) && found.push(token)));
  return found;
}

function anchorsOf(page) {
  const slugger = new Slugger();
  return tokensOf(page, "heading").map(({ text }) => slugger.slug(text));
}

const linksOf = (page) =>
  tokensOf(page, "link", "image")
    .filter(({ href }) => !/^[a-z]+:/.test(href))
    .map(({ href }) => {
      const [path, anchor] = href.split("#");
      return { href, anchor, path: path ? join(dirname(page), path) : page };
    });

test("every relative link and anchor resolves", () => {
  const broken = [...manual, "README.md", "CHANGELOG.md", "examples/prospectors/README.md"].flatMap((page) =>
    linksOf(page)
      .filter(({ path, anchor }) => !existsSync(packagePath(path)) || (anchor && !anchorsOf(path).includes(anchor)))
      .map(({ href }) => `${page}: ${href}`),
  );
  expect(broken).toEqual([]);
});

test("the README leads to every page", () => {
  const listed = linksOf("README.md").map(({ path }) => path);
  expect(manual.filter((page) => !listed.includes(page))).toEqual([]);
});

test("the pages that the source names exist", () => {
  const sources = ["src", "apis", "scripts", "bench"].flatMap((folder) => filesIn(folder, ".ts"));
  const named = sources.flatMap((file) => read(file).match(/\bdocs\/[\w/-]+\.md/g) ?? []);
  expect(named.length).toBeGreaterThan(0);
  expect(named.filter((page) => !manual.includes(page))).toEqual([]);
});

test("the source files that the manual names exist", () => {
  const named = manual
    .flatMap((page) => tokensOf(page, "codespan"))
    .map(({ text }) => text)
    .filter((text) => /^(src|apis|scripts|bench|test|computers|examples)\/[\w./-]*$/.test(text));
  expect(named.length).toBeGreaterThan(0);
  expect(named.filter((path) => !existsSync(packagePath(path)))).toEqual([]);
});
