/** Reads the files of `moonrack types`, and says what an expression in a program stands for. */
import { STANDARD_LIBRARY } from "./standard-library.js";

export interface Member {
  readonly name: string;
  /** Only a function has them, each as `name: type`. */
  readonly parameters?: readonly string[];
  /** Of the value, or of what the function returns. */
  readonly type: string;
  readonly doc: string;
}

/** The owner of the globals. The others are tables by their paths, classes, and `require` with a module's name. */
const GLOBALS = "";

const DECLARATION = /^(function )?(?:([\w.]+)[.:])?(\w+)(?:\(| = (\{)?)/;

/** A name, then any fields and calls, such as `bot:getPos().x`. Calls may nest one deep. */
export const CHAIN = String.raw`[A-Za-z_]\w*(?:[.:]\w+|\((?:[^()\n]|\([^()\n]*\))*\)| ?"[^"\n]*")*`;

/** How many variables are followed back to find a type. */
const MOST_HOPS = 4;

export class Definitions {
  private readonly owners = new Map<string, Map<string, Member>>();

  constructor(files: readonly string[]) {
    for (const [owner, names] of Object.entries(STANDARD_LIBRARY)) {
      if (owner !== GLOBALS) this.add(GLOBALS, { name: owner, type: owner, doc: "" });
      for (const [, name, list] of names.matchAll(/(\w+)(?:\((.*?)\))?/g)) {
        this.add(owner, { name, parameters: list?.split(", "), type: "", doc: "" });
      }
    }
    for (const file of files) this.read(file);
  }

  /** What may follow `chain` and a dot or colon, or the globals if it is empty. `before` is the program so far. */
  membersOf(chain: string, before: string): Member[] {
    const owners = chain === "" ? [GLOBALS] : this.ownersOf(chain, before, MOST_HOPS);
    return [...new Map(owners.flatMap((owner) => [...(this.owners.get(owner) ?? [])])).values()];
  }

  private add(owner: string, member: Member): void {
    this.owners.set(owner, (this.owners.get(owner) ?? new Map()).set(member.name, member));
  }

  private read(file: string): void {
    const locals = new Map([["module", `require ${/^---@meta (.+)/.exec(file)?.[1]}`]]);
    for (const block of file.split("\n\n")) {
      const tagged = (tag: string): string[] =>
        [...block.matchAll(new RegExp(`^---${tag} (.*)$`, "gm"))].map(([, text]) => text);
      const line = block.trimEnd().split("\n").at(-1) ?? "";
      const [className] = tagged("@class").map((text) => text.split(/[\s:]/)[0]);
      const local = /^local (\w+)/.exec(line)?.[1];
      if (className && local) locals.set(local, className);
      for (const [name, type] of tagged("@field").map((text) => text.split(" ")))
        this.add(className, { name, type, doc: "" });

      const [, isFunction, owner = GLOBALS, name, isTable] = DECLARATION.exec(line) ?? [];
      if (!name) continue;
      const path = owner === GLOBALS ? name : `${owner}.${name}`;
      this.add(locals.get(owner) ?? owner, {
        name,
        parameters: isFunction ? tagged("@param").map((text) => text.replace(" ", ": ")) : undefined,
        type: isTable ? path : (tagged(isFunction ? "@return" : "@type")[0] ?? ""),
        doc: tagged("").join(" "),
      });
    }
  }

  private ownersOf(chain: string, before: string, hops: number): string[] {
    const [, call, quoted = ""] =
      /^(require|peripheral\.find|peripheral\.wrap)\s*\(?\s*(?:["']([^"']*)["'])?[^.:]*$/.exec(chain) ?? [];
    if (call === "require") return [`require ${quoted}`];
    if (call) {
      const devices = [...this.owners.keys()].filter((owner) => owner.startsWith("peripheral."));
      return devices.includes(`peripheral.${quoted}`) ? [`peripheral.${quoted}`] : devices;
    }
    const [first, ...fields] = chain.replace(/\((?:[^()]|\([^()]*\))*\)|"[^"]*"/g, "").split(/[.:]/);
    const assigned = [...before.matchAll(new RegExp(String.raw`(?<![\w.])${first}(?:, *\w+)* *= *(${CHAIN})`, "g"))].at(
      -1,
    );
    const start =
      assigned && hops > 0
        ? this.ownersOf(assigned[1], before.slice(0, assigned.index), hops - 1)
        : this.typesOf([GLOBALS], first);
    return fields.reduce((owners, field) => this.typesOf(owners, field), start);
  }

  /** The owners that a member's value may be: of its first result, if it is a function. */
  private typesOf(owners: readonly string[], name: string): string[] {
    const types = owners.flatMap((owner) => this.owners.get(owner)?.get(name)?.type.split(",")[0].split("|") ?? []);
    return types.map((type) => type.replace(/\?$/, "")).filter((type) => type !== GLOBALS && type !== "table");
  }
}

export type ApiName = "computer" | "bot";

const loading = new Map<ApiName, Promise<Definitions>>();

/** If the server cannot be reached, there is only Lua's own library until it can. */
export function definitionsOf(api: ApiName): Promise<Definitions> {
  const load = async (): Promise<Definitions> => {
    try {
      return new Definitions(await (await fetch(`definitions/${api}`)).json());
    } catch {
      loading.delete(api);
      return new Definitions([]);
    }
  };
  const definitions = loading.get(api) ?? load();
  loading.set(api, definitions);
  return definitions;
}
