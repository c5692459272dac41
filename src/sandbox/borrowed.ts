/** The tables and functions that a host function borrows from its caller, with `arg.reference` and `arg.callback`. */
import {
  toLua as adopt,
  type Callback,
  LuaError,
  type LuaFunction,
  type LuaTable,
  type LuaValue,
  type ScriptTable,
  spendFuel,
} from "../lua/index.js";
import { type Boundary, running } from "./boundary.js";
import { argumentExport, endArguments } from "./from-lua.js";
import { toLua } from "./to-lua.js";

const ENTRY_FUEL = 4;

/** The use of a value until a host function returns. After that, nothing would count it as the script's memory. */
class Loan<Value> {
  readonly boundary: Boundary = running.boundary;

  constructor(public lent: Value | undefined) {
    loans.push(this);
  }

  get value(): Value {
    if (this.lent !== undefined && this.boundary === running.boundary) return this.lent;
    throw new TypeError("What arg.reference and arg.callback give lasts only until the host function returns.");
  }
}

/** Those of the host functions that are running, the innermost last. */
export const loans: Loan<unknown>[] = [];

export function endLoans(count: number): void {
  for (const loan of loans.splice(count)) loan.lent = undefined;
}

export class BorrowedTable extends Loan<LuaTable> implements ScriptTable {
  get length(): number {
    return this.value.length();
  }

  get(key: string | number): unknown {
    try {
      return argumentExport().convert(this.value.get(this.import(key)));
    } finally {
      endArguments();
    }
  }

  set(key: string | number, value: unknown): void {
    spendFuel(ENTRY_FUEL);
    this.writable.set(this.import(key), this.import(value));
  }

  fill(items: readonly unknown[]): this {
    const table = this.writable;
    for (const [key] of table.entries()) {
      spendFuel(ENTRY_FUEL);
      table.set(key, undefined);
    }
    for (const [index, item] of items.entries()) this.set(index + 1, item);
    return this;
  }

  private get writable(): LuaTable {
    if (this.value.isReadOnly) throw new LuaError("attempt to modify a read-only table");
    return this.value;
  }

  private import(value: unknown): LuaValue {
    return adopt(toLua(value, "field", this.boundary));
  }
}

export function borrowFunction(fn: LuaFunction): Callback {
  const { sandbox } = running.boundary;
  if (sandbox === undefined) throw new LuaError("a computer's functions cannot be handed to the host");
  const loan = new Loan(fn);
  return (...args) => {
    const outcome = sandbox.invokeFunction(loan.value, args);
    if (outcome.status === "failed") throw new LuaError(outcome.error.message, 0);
    return outcome.value;
  };
}
