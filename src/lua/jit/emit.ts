/**
 * The JavaScript for each instruction: the common case in line, and a call for the rest.
 *
 * Registers are `r0`, `r1` and so on. `v` holds a result until it is known not to be `SUSPEND`, which is null, `n` is
 * an integer, `open` is the open results, and `extra` the extra arguments.
 */
import { Op } from "../compile/opcodes.js";
import { nextInList } from "../library/iteration.js";
import { powerOfTwo } from "../math/precision.js";
import { FREE_ARGUMENTS, MAX_DIRECT_ARGUMENTS, payForArguments } from "../runtime/calls.js";
import { LONG_STRING } from "../runtime/chains.js";
import {
  arithmetic,
  concat,
  equals,
  HOP_FUEL,
  index,
  lessEqual,
  lessThan,
  modulo,
  power,
} from "../runtime/operations.js";
import { OWN_SLOTS } from "../runtime/slots.js";
import { Table } from "../runtime/table.js";
import { isList, listOf, NOTHING } from "../runtime/values.js";
import { SAFE_OVERDRAFT } from "../runtime/vm.js";
import { Box, FIRST_LISTED, LuaClosure, OWN_BOXES } from "./closure.js";
import { type FieldCache, getField, getVaried, setField } from "./fields.js";
import { A, B, C, D, Kind, OPEN, PC, STRIDE } from "./instructions.js";
import { INTRINSICS, type Intrinsic, WALKS_LIST } from "./intrinsics.js";
import type { Routine } from "./routine.js";
import type { Source } from "./source.js";
import * as support from "./support.js";

/** How many `__index` tables generated code follows by itself. */
const HOPS_IN_LINE = 3;

const OPERATORS = ["+", "-", "*", "", "", "/"];

const WHOLE_POWERS_OF_TWO = new Set<unknown>(Array.from({ length: 128 }, (_, exponent) => powerOfTwo(exponent)));

/** An array literal that V8 expects to hold anything: see `anyArray`. */
const blankList = (size: number, filler: string): string => `[${new Array(size).fill(filler).join(",")}]`;

const slotIn = (table: string, slot: number): string =>
  slot < OWN_SLOTS ? `${table}.slot${slot}` : `${table}.laterSlots[${slot - OWN_SLOTS}]`;

export class Emitter {
  private ip = 0;

  constructor(
    private readonly routine: Routine,
    private readonly source: Source,
  ) {}

  instruction(ip: number): string {
    const { source } = this;
    const { code } = source.lowered;
    const at = ip * STRIDE;
    const kind: Kind = code[at];
    const [a, b, c, d] = [code[at + A], code[at + B], code[at + C], code[at + D]];
    this.ip = ip;
    switch (kind) {
      case Kind.Toll:
        return `if(${source.bind(support.stopsAtToll)}())${source.suspend(ip)}vm.fuel-=${a};`;
      case Kind.Move:
        return `r${a}=${source.operand(b)};`;
      case Kind.Box:
        return `r${a}=new ${source.bind(Box)}(r${a});`;
      case Kind.Unbox:
        return `r${a}=r${b}.value;`;
      case Kind.SetBox:
        return `r${a}.value=${source.operand(b)};`;
      case Kind.GetUpvalue:
        return `r${a}=${this.boxAt(b)}.value;`;
      case Kind.SetUpvalue:
        return `${this.boxAt(a)}.value=${source.operand(b)};`;
      case Kind.GetField:
        return this.getField(a, b, d);
      case Kind.GetMethod:
        return `r${a}=r${a + 1}=r${b};${this.getField(a, a, d)}`;
      case Kind.GetIndex:
        return this.getIndex(a, b, c);
      case Kind.SetField:
        return this.setField(a, d, source.operand(c));
      case Kind.SetIndex:
        return this.setIndex(a, b, c);
      case Kind.NewTable:
        return `r${a}=${this.newTable(d)};`;
      case Kind.InitField:
        return `${slotIn(`r${a}`, b)}=${source.operand(c)};`;
      case Kind.SetList:
        return this.setList(a, b, c, d);
      case Kind.Add:
      case Kind.Sub:
      case Kind.Mul:
      case Kind.Mod:
      case Kind.Pow:
      case Kind.Div:
        return this.arithmetic(kind, a, b, c);
      case Kind.Negate:
        return `if(typeof r${b}==="number")r${a}=-r${b};else{${this.attempt(arithmetic, `${Op.UNM}`, `r${b}`, `r${b}`)}r${a}=v}`;
      case Kind.Not:
        return `r${a}=${this.truth(b, false)};`;
      case Kind.Length:
        return `if(typeof r${b}==="string")r${a}=r${b}.length;else{${this.attempt(support.length, `r${b}`)}r${a}=v}`;
      case Kind.Concat:
        return `${this.concat(b, c - b + 1)}r${a}=v;`;
      case Kind.Closure:
        return `r${a}=${this.closure(d)};`;
      case Kind.Vararg:
        return b === OPEN ? "open=extra;" : this.unpack("extra", a, b);
      case Kind.Call:
        return this.call(a, b, d, c, `if(v===null)${source.suspend(ip)}${this.results(a, c)}`, this.results(a, c));
      case Kind.TailCall:
        return (
          this.call(
            a,
            b,
            d,
            OPEN,
            `if(v===null&&${source.bind(support.keepsCaller)}(r${a}))${source.suspendInTailCall(ip)}`,
            "",
          ) + source.return("v")
        );
      case Kind.Return:
        if (d === 0 && b < 2) return source.return(b === 0 ? source.bind(NOTHING) : `r${a}`);
        return source.return(b === 0 ? "open" : this.list(a, b, d));
      case Kind.Jump:
        return source.jump(ip, d);
      case Kind.Equal:
      case Kind.Less:
      case Kind.LessEqual:
        return this.compare(kind, a === 1, b, c, source.jump(ip, d));
      case Kind.Test:
        return `if(${this.truth(b, a === 1)})${source.jump(ip, d)}`;
      case Kind.ForPrepare:
        return this.forPrepare(a, b, source.jump(ip, d));
      case Kind.ForLoop:
        return `r${a}+=${source.operand(b)};if(${this.inRange(a, b)}){r${a + 3}=r${a};${source.jump(ip, d)}}`;
      case Kind.Iterate:
        return this.iterate(a, c, source.jump(ip, d));
    }
  }

  /** The end of the call at `ip`, whose result has arrived in `v` after all. */
  afterCall(ip: number): string {
    const { code } = this.source.lowered;
    return `frame.hookedPc=${code[ip * STRIDE + PC]};${this.results(code[ip * STRIDE + A], code[ip * STRIDE + C])}`;
  }

  /** Calls an operation that may suspend, leaving its result in `v`. */
  private attempt(operation: unknown, ...args: string[]): string {
    return `if((v=${this.source.bind(operation)}(${args.join(",")}))===null)${this.source.suspend(this.ip)}`;
  }

  private truth(register: number, wanted: boolean): string {
    return wanted ? `r${register}!==void 0&&r${register}!==false` : `r${register}===void 0||r${register}===false`;
  }

  /** The test that some operands are numbers, which leaves out those that are known to be. */
  private areNumbers(...operands: number[]): string {
    const unknown = [...new Set(operands)].filter((operand) => typeof this.source.constant(operand) !== "number");
    return unknown.map((operand) => `typeof ${this.source.operand(operand)}==="number"`).join("&&") || "true";
  }

  /** A shape that a cache remembers: as a constant if it has never changed, and otherwise as it is at the time. */
  private remembered(cache: FieldCache, field: "shape" | "second"): string {
    return cache.isSettled ? this.source.bind(cache[field]) : `${this.source.bind(cache)}.${field}`;
  }

  /** The value in the slot that a cache remembers. */
  private cachedValue(table: string, cache: FieldCache): string {
    return cache.isSettled ? slotIn(table, cache.slot) : `${table}.valueIn(${this.source.bind(cache)}.slot)`;
  }

  private getField(a: number, object: number, cacheIndex: number): string {
    const cache = this.source.lowered.caches[cacheIndex];
    if (cache.isVaried) {
      const { source } = this;
      return `${this.attempt(getVaried, `r${object}`, source.bind(cache.keyNumber), source.bind(cache))}r${a}=v;`;
    }
    const slow = this.attempt(getField, `r${object}`, this.source.bind(cache));
    const missed = this.missesField(`r${object}`, cache, 0);
    return `${missed === undefined ? slow : `if(${missed}){${slow}}`}r${a}=v;`;
  }

  /**
   * A test that follows the way by which a cache has found its key, and is false with the value in `v` if that works.
   * There is none where the ways are many.
   */
  private missesField(object: string, cache: FieldCache, hops: number): string | undefined {
    const { inherited, misses } = cache;
    const table = hops === 0 ? object : "v";
    if (cache.hasFoundKey || inherited === undefined) {
      if (misses > 0 && !cache.hasFoundKey) return undefined;
      const slot = `(v=${this.cachedValue(table, cache)})===void 0`;
      const pay = hops > 1 ? `||(vm.fuel-=${(hops - 1) * HOP_FUEL},false)` : "";
      return `${object}?.shape!==${this.remembered(cache, "shape")}||${slot}${pay}`;
    }
    if (hops === HOPS_IN_LINE || (misses > 1 && cache.second.isShared)) return undefined;
    const [stranger, meta] =
      misses === 0
        ? [`typeof ${object}!=="string"`, "vm.universe.metatables.string"]
        : [`${object}?.shape!==${this.remembered(cache, "second")}`, `${table}.meta`];
    const lacks = misses === 0 || cache.isSettled ? "" : `||${this.source.bind(cache)}.secondSlot>=0`;
    const further = this.missesField(`(v=${slotIn("v", inherited.indexSlot)})`, inherited, hops + 1);
    return further && `${stranger}${lacks}||(v=${meta})?.shape.indexSlot!==${inherited.indexSlot}||${further}`;
  }

  private setField(object: number, cacheIndex: number, value: string): string {
    const cache = this.source.lowered.caches[cacheIndex];
    const slow = this.attempt(setField, `r${object}`, this.source.bind(cache), value);
    if (cache.misses > 0 && !cache.hasFoundKey) return slow;
    const held = this.cachedValue(`r${object}`, cache);
    const store = cache.isSettled
      ? `${held}=${value}`
      : `r${object}.replaceIn(${this.source.bind(cache)}.slot,${value})`;
    return `if(r${object}?.shape===${this.remembered(cache, "shape")}&&${held}!==void 0)${store};else ${slow}`;
  }

  /** The test that a key is in a table's array. It leaves the array in `v` and the index in `n`. */
  private inArray(object: number, key: number): string {
    const name = this.source.operand(key);
    return `${this.areNumbers(key)}&&(n=${name}|0)===${name}&&(v=r${object}?.array)!==void 0&&--n>=0&&n<v.length`;
  }

  private getIndex(a: number, object: number, key: number): string {
    const slow = this.attempt(index, `r${object}`, this.source.operand(key));
    return `if(!(${this.inArray(object, key)})||(v=v[n])===void 0){${slow}}r${a}=v;`;
  }

  private setIndex(object: number, key: number, operand: number): string {
    const value = this.source.operand(operand);
    const slow = this.attempt(support.setIndex, `r${object}`, this.source.operand(key), value);
    if (this.source.constant(operand) === undefined) return slow;
    const storable = operand < 0 ? "" : `&&${value}!==void 0`;
    return `if(${this.inArray(object, key)}&&v[n]!==void 0${storable})v[n]=${value};else ${slow}`;
  }

  private newTable(templateIndex: number): string {
    const { source } = this;
    const template = source.lowered.templates[templateIndex];
    if (template === undefined) return `new ${source.bind(Table)}()`;
    const later = template.keys.length - OWN_SLOTS;
    return `new ${source.bind(Table)}(${source.bind(template.shape)}${later > 0 ? `,${blankList(later, "void 0")}` : ""})`;
  }

  private setList(table: number, count: number, offset: number, withOpen: number): string {
    if (withOpen === 1 || offset > 0) return `r${table}.storeList(${offset},${this.list(table + 1, count, withOpen)});`;
    const items = Array.from({ length: count }, (_, item) => `r${table + 1 + item}`);
    const stores = items.map((item, position) => `v[${position}]=${item};`).join("");
    return `v=${blankList(count, "false")};${stores}r${table}.takeList(v,${items.map((item) => `${item}===void 0`).join("||")});`;
  }

  private arithmetic(kind: Kind, a: number, b: number, c: number): string {
    const { source } = this;
    const [left, right] = [source.operand(b), source.operand(c)];
    const operator = OPERATORS[kind - Kind.Add];
    let fast = left + operator + right;
    if (operator === "") fast = `${source.bind(kind === Kind.Mod ? modulo : power)}(${left},${right})`;
    // A hash or a cipher has far more of these than V8 would take in. A negative number that leaves nothing, or is
    // too small to divide, still needs the call.
    if (kind === Kind.Mod && WHOLE_POWERS_OF_TWO.has(source.constant(c))) {
      fast = `${left}===0?${left}:(v=${left}-Math.floor(${left}/${right})*${right})>0|${left}>0?v:${fast}`;
    }
    const slow = this.attempt(arithmetic, `${Op.ADD + kind - Kind.Add}`, left, right);
    return `if(${this.areNumbers(b, c)})r${a}=${fast};else{${slow}r${a}=v}`;
  }

  private concat(first: number, count: number): string {
    const operands = this.source.registers(first, count);
    if (count > 3) return this.attempt(concat, `[${operands}]`);
    return this.attempt(count === 2 ? support.concat2 : support.concat3, operands);
  }

  private boxAt(index: number): string {
    if (index < FIRST_LISTED) return `fn.box${index}`;
    return this.routine.upvalueCount > OWN_BOXES ? `fn.rest[${index - FIRST_LISTED}]` : "fn.rest";
  }

  private closure(child: number): string {
    const routine = this.routine.child(child);
    const boxes = routine.captures.map((from) => (from >= 0 ? `r${from}` : this.boxAt(~from)));
    if (boxes.length > OWN_BOXES) boxes.push(`[${boxes.splice(FIRST_LISTED)}]`);
    return `new ${this.source.bind(LuaClosure)}(${[this.source.bind(routine), ...boxes]})`;
  }

  /** An array of `count` registers from `first`, and the open results if `withOpen` is 1. */
  private list(first: number, count: number, withOpen: number): string {
    const fixed = `[${this.source.registers(first, count)}]`;
    if (withOpen === 0) return fixed;
    return count === 0 ? `${this.source.bind(listOf)}(open)` : `${this.source.bind(support.join)}(${fixed},open)`;
  }

  /** Calls a register, then runs `after` with the result in `v`, or `afterIntrinsic` if it cannot have suspended. */
  private call(
    callee: number,
    count: number,
    withOpen: number,
    wanted: number,
    after: string,
    afterIntrinsic = after,
  ): string {
    const { source } = this;
    const indirect =
      withOpen === 1 && count === 1
        ? `${source.bind(support.callWithOneAndOpen)}(r${callee},r${callee + 1},open,${wanted})`
        : `${source.bind(support.callUntranslated)}(r${callee},${this.list(callee + 1, count, withOpen)})`;
    const most = withOpen === 1 ? FREE_ARGUMENTS - 1 : MAX_DIRECT_ARGUMENTS;
    if (count > most || source.layout.coldCalls.has(this.ip)) return `v=${indirect};${after}`;
    const args = Array.from({ length: count }, (_, offset) => `r${callee + 1 + offset}`);
    if (withOpen === 1) args.push("open");
    if (count > FREE_ARGUMENTS) {
      const paid = `(${source.bind(payForArguments)}(${count}),r${callee}.code(${args}))`;
      return `v=r${callee}?.code!==void 0?${paid}:${indirect};${after}`;
    }
    const single = withOpen === 1 ? `&&!${source.bind(isList)}(open)` : "";
    // A function that is not translated yet goes by another call site, so that this one sees one target only.
    const called = `v=r${callee}?.code!==void 0${single}?r${callee}.code(${args}):${indirect};${after}`;
    const intrinsic = INTRINSICS[this.routine.seen[this.ip]];
    const direct = intrinsic && this.directCall(intrinsic, callee, count, withOpen);
    if (direct !== undefined) return `v=${direct}:${indirect};${after}`;
    const [test, value] = intrinsic?.expand?.(args, source) ?? [];
    if (intrinsic === undefined || test === undefined) return called;
    // A native pauses if it finds the fuel far overdrawn, so the short cut is only for when it would not.
    const same = `r${callee}?.code===${source.bind(intrinsic.spec.code)}&&vm.fuel>${-SAFE_OVERDRAFT}`;
    return `if(${same}${single}&&${test}){v=${value};${afterIntrinsic}}else{${called}}`;
  }

  /** The test that a register holds a native that has a way in of its own, then `?`, then the call by that way. */
  private directCall({ spec, direct }: Intrinsic, callee: number, count: number, withOpen: number): string | undefined {
    if (direct === undefined || count < direct.fixed || (withOpen === 1 && count > direct.fixed)) return undefined;
    const { source } = this;
    const others = count - direct.fixed;
    const rest =
      others + withOpen === 0 ? source.bind(NOTHING) : this.list(callee + 1 + direct.fixed, others, withOpen);
    const few = withOpen === 1 ? `&&(!${source.bind(isList)}(open)||open.length<${FREE_ARGUMENTS})` : "";
    const call = `${source.bind(direct.call)}(${source.registers(callee, 1 + direct.fixed)},${rest})`;
    return `r${callee}?.code===${source.bind(spec.code)}${few}?${call}`;
  }

  /** Copies the elements of an array to `count` registers from `first`. */
  private unpack(list: string, first: number, count: number): string {
    const element = (offset: number): string =>
      `r${first + offset}=${list}.length>${offset}?${list}[${offset}]:void 0;`;
    return Array.from({ length: count }, (_, offset) => element(offset)).join("");
  }

  /** Puts the results in `v` in `count` registers from `first`. */
  private results(first: number, count: number): string {
    const test = `${this.source.bind(isList)}(v)`;
    if (count === OPEN) return "open=v;";
    if (count === 0) return "";
    const rest = Array.from({ length: count - 1 }, (_, offset) => `r${first + 1 + offset}=void 0;`).join("");
    return `if(${test}){${this.unpack("v", first, count)}}else{r${first}=v;${rest}}`;
  }

  private compare(kind: Kind, wanted: boolean, b: number, c: number, jump: string): string {
    const { source } = this;
    const [left, right] = [source.operand(b), source.operand(c)];
    const fast = `if(${wanted ? "" : "!"}(${left}${["===", "<", "<="][kind - Kind.Equal]}${right}))${jump}`;
    const constant = source.constant(b < 0 ? b : c);
    const isPlain = constant !== null && !(typeof constant === "string" && constant.length > LONG_STRING);
    if (kind === Kind.Equal && isPlain) return fast;
    const slow = this.attempt([equals, lessThan, lessEqual][kind - Kind.Equal], left, right);
    return `if(${kind === Kind.Equal ? this.areNumbers(b) : this.areNumbers(b, c)}){${fast}}else{${slow}if(v===${wanted})${jump}}`;
  }

  private inRange(a: number, step: number): string {
    const [up, down] = [`r${a}<=r${a + 1}`, `r${a + 1}<=r${a}`];
    if (step >= 0) return `r${step}>0?${up}:${down}`;
    return (this.source.constant(step) as number) > 0 ? up : down;
  }

  /** Lua subtracts the step and adds it again, which can round a fractional start. */
  private forPrepare(a: number, step: number, jump: string): string {
    const convert = `${this.attempt(support.loopNumbers, this.source.registers(a, 3))}${this.unpack("v", a, 3)}`;
    const by = this.source.operand(step);
    return `if(!(${this.areNumbers(a, a + 1, step)})){${convert}}r${a}=r${a}-${by}+${by};if(!(${this.inRange(a, step)}))${jump}r${a + 3}=r${a};`;
  }

  private iterate(a: number, count: number, jump: string): string {
    const { source } = this;
    const position = `p${a}`;
    source.locals.add(`${position}=${support.FINISHED}`);
    const value = count > 1 ? `r${a + 4}=r${a + 1}.valueAt(${position});` : "";
    const rest = Array.from({ length: Math.max(count - 2, 0) }, (_, offset) => `r${a + 5 + offset}=void 0;`).join("");
    const called = this.call(a, 2, 0, count, `if(v===null)${source.suspend(this.ip)}${this.results(a + 3, count)}`);
    const inList =
      `r${a}?.code===${source.bind(nextInList.code)}&&(v=r${a + 1}?.array)!==void 0&&typeof r${a + 2}==="number"&&` +
      `(n=r${a + 2}|0)===r${a + 2}&&n>=0&&n<v.length&&(v=v[n])!==void 0`;
    const walksList = this.routine.seen[this.ip] === WALKS_LIST;
    return (
      (walksList ? `if(${inList}){r${a + 3}=n+1;${count > 1 ? `r${a + 4}=v;` : ""}${rest}}else ` : "") +
      `if((${position}=${source.bind(support.advance)}(${source.registers(a, 3)},${position}))>=0)` +
      `{r${a + 3}=r${a + 1}.keyAt(${position});${value}${rest}}` +
      `else if(${position}===${support.FINISHED})${jump}else{${called}if(r${a + 3}===void 0)${jump}}r${a + 2}=r${a + 3};`
    );
  }
}
