import { type LClosure, type lua_State, luaF_findupval, type Proto, TValue } from "#fengari";
import type { Prototype } from "../compile/prototype.js";
import { callAltered } from "../runtime/alterations.js";
import { Closure, type Result, type Tracer, type Value } from "../runtime/values.js";
import { charge, spend } from "../runtime/vm.js";
import type { ThreadPool } from "./frame.js";
import { BOX_BYTES } from "./stack.js";

const CLOSURE_BYTES = 112;

/** A prototype as Fengari's virtual machine reads it. It holds nothing of any machine's, so all of them share it. */
class SharedProto implements Proto {
  readonly code: Int32Array;
  readonly k: readonly TValue[];
  readonly numparams: number;
  readonly is_vararg: boolean;
  readonly maxstacksize: number;
  readonly makesClosures: boolean;

  constructor(readonly prototype: Prototype) {
    this.code = prototype.code;
    this.k = prototype.constants.map((constant) => new TValue(0, constant));
    this.numparams = prototype.params;
    this.is_vararg = prototype.isVararg;
    this.maxstacksize = prototype.registers;
    this.makesClosures = prototype.childCount > 0;
  }
}

const protos = new WeakMap<Prototype, SharedProto>();

function protoOf(prototype: Prototype): SharedProto {
  let proto = protos.get(prototype);
  if (proto === undefined) {
    proto = new SharedProto(prototype);
    protos.set(prototype, proto);
  }
  return proto;
}

export class FengariClosure extends Closure implements LClosure {
  readonly p: Proto;

  private constructor(
    private readonly threads: ThreadPool,
    readonly prototype: Prototype,
    readonly upvals: TValue[],
  ) {
    super();
    this.tag = undefined;
    this.code = undefined;
    this.p = protoOf(prototype);
    charge(this.bytes);
    spend(upvals.length);
  }

  static instantiate(threads: ThreadPool, prototype: Prototype, environment: Value): FengariClosure {
    const upvalues = prototype.upvalues.map((_, index) => new TValue(0, index === 0 ? environment : undefined));
    return new FengariClosure(threads, prototype, upvalues);
  }

  /** Makes a closure of a function defined in this one, which is the one that `thread` is running. */
  child(thread: lua_State, childIndex: number): FengariClosure {
    const prototype = this.prototype.child(childIndex);
    const upvalues = prototype.upvalues.map(({ inStack, index }) =>
      inStack ? luaF_findupval(thread, thread.ci.l_base + index) : this.upvals[index],
    );
    return new FengariClosure(this.threads, prototype, upvalues);
  }

  invoke(args: readonly Value[]): Result {
    if (this.alteration !== undefined) return callAltered(this, args);
    return this.threads.take().start(this, args);
  }

  getUpvalue(index: number): Value {
    return this.upvals[index].value;
  }

  setUpvalue(index: number, value: Value): void {
    this.upvals[index].value = value;
  }

  upvalueCell(index: number): object {
    return this.upvals[index];
  }

  joinUpvalue(index: number, cell: object): void {
    this.upvals[index] = cell as TValue;
  }

  detachUpvalue(index: number, value: Value): void {
    this.upvals[index] = new TValue(0, value);
  }

  trace(tracer: Tracer): void {
    tracer.count(this.bytes);
    tracer.visitPrototype(this.prototype);
    tracer.visit(this.alteration as Value);
    for (const box of this.upvals) box.value = tracer.visit(box.value);
  }

  /** A variable is counted for each closure that shares it. */
  private get bytes(): number {
    return CLOSURE_BYTES + BOX_BYTES * this.upvals.length;
  }
}
