/** Answers the raw protocol's file requests. */
import { messageOf } from "../../base/errors.js";
import { cleanPath, joinPath, matchesWildcard, parentOf, splitPath } from "../../computer/fs/paths.js";
import type { Disk } from "../disk.js";
import type { FileInfo } from "../index.js";
import { type Field, u32, u64 } from "./packets.js";

export const OPERATION = { copy: 12, move: 13, open: 16, openToWrite: 17 };
export const OPEN_FLAG = { write: 1, append: 2, binary: 4 };

const NO_NUMBER = 0xffff_ffff;
const count = (value: number): Field => u32(Math.min(value, NO_NUMBER - 1));
const listOf = (names: readonly string[]): Field[] => [count(names.length), ...names];

interface Operation {
  answer(disk: Disk, path: string, destination: string): Promise<Field[]>;
  /** What it answers if that fails. */
  failure(reason: string): Field[];
}

const flag = (ask: (disk: Disk, path: string) => Promise<boolean>): Operation => ({
  answer: async (disk, path) => [await ask(disk, path)],
  failure: () => [2],
});

const counted = (answer: Operation["answer"]): Operation => ({ answer, failure: () => [u32(NO_NUMBER)] });

const action = (act: (disk: Disk, path: string, destination: string) => Promise<unknown>): Operation => ({
  answer: (...args) => act(...args).then(() => [""]),
  failure: (reason) => [reason],
});

/** What is at a path, or else at the nearest folder above it that exists. */
async function nearest(disk: Disk, path: string): Promise<FileInfo & { readonly folder: string }> {
  for (let at = cleanPath(path, Infinity); ; at = parentOf(at)) {
    const info = await disk.stat(at);
    if (info) return { ...info, folder: info.isDirectory ? at : parentOf(at) };
    if (at === "") throw new Error("No such file");
  }
}

async function existing(disk: Disk, path: string): Promise<FileInfo> {
  return (await disk.stat(path)) ?? Promise.reject(new Error("No such file"));
}

async function find(disk: Disk, pattern: string): Promise<string[]> {
  let found = [{ path: "", isDirectory: true }];
  for (const part of splitPath(cleanPath(pattern, Infinity, true))) {
    const folders = found.filter(({ isDirectory }) => isDirectory);
    found = [];
    for (const { path } of folders) {
      for (const { name, isDirectory } of (await disk.list(path)).entries) {
        if (matchesWildcard(part, name)) found.push({ path: joinPath(path, name), isDirectory });
      }
    }
  }
  return found.map(({ path }) => path);
}

function attributes(info: FileInfo | null, status: number): Field[] {
  const { size = 0, created = 0, modified = 0, isDirectory = false, readOnly = false } = info ?? {};
  return [count(size), u64(created), u64(modified), isDirectory, readOnly, status, 0];
}

const space = (name: "capacity" | "free"): Operation =>
  counted(async (disk, path) => [count((await disk.list((await nearest(disk, path)).folder))[name])]);

/** By their numbers: exists, isDir, isReadOnly, getSize, getDrive, getCapacity, getFreeSpace, list, attributes, find. */
const OPERATIONS: readonly Operation[] = [
  flag(async (disk, path) => (await disk.stat(path)) !== null),
  flag(async (disk, path) => (await disk.stat(path))?.isDirectory === true),
  flag(async (disk, path) => (await nearest(disk, path)).readOnly),
  counted(async (disk, path) => [count((await existing(disk, path)).size)]),
  {
    answer: async (disk, path) => [(await existing(disk, path)).drive],
    failure: () => [""],
  },
  space("capacity"),
  space("free"),
  counted(async (disk, path) => listOf((await disk.list(path)).entries.map(({ name }) => name))),
  {
    answer: (disk, path) => disk.stat(path).then((info) => attributes(info, info ? 0 : 1)),
    failure: () => attributes(null, 2),
  },
  counted(async (disk, pattern) => listOf(await find(disk, pattern))),
  action((disk, path) => disk.makeDirectory(path)),
  action((disk, path) => disk.delete(path)),
  action((disk, path, to) => disk.copy(path, to)),
  action((disk, path, to) => disk.move(path, to)),
];

/** The fields of the response to any request but one that opens a file. */
export async function answer(disk: Disk, number: number, path: string, destination: string): Promise<Field[]> {
  const operation = OPERATIONS.at(number);
  if (!operation) return ["Unknown request"];
  return operation.answer(disk, path, destination).catch((error) => operation.failure(messageOf(error)));
}
