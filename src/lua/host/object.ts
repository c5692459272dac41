import { type ApiFunction, defineApi } from "./api.js";

type Functions<Self> = Readonly<Record<string, ApiFunction<Self>>>;

export interface HostClassDefinition<Self> {
  /** Called with a colon. The body gets the object's state, and `params` describe the arguments after it. */
  readonly methods?: Functions<Self>;
  /** Fields that Lua may read. */
  readonly getters?: Functions<Self>;
  /** Fields that Lua may assign. Each takes the new value. */
  readonly setters?: Functions<Self>;
  /** Metamethods such as `__add`. They get both operands as arguments, and no state. */
  readonly metamethods?: Functions<undefined>;
  /** What Lua's `type` answers, if not `userdata`. */
  readonly luaType?: string;
}

/** Snapshots store classes by name. Of two with one name, the later is found. */
const classes = new Map<string, HostClass<never>>();

export const hostClassNamed = (name: string): HostClass<never> | undefined => classes.get(name);

/** A kind of host object. Lua sees what is declared here and nothing else. */
export class HostClass<Self> {
  readonly methods: ReadonlyMap<string, ApiFunction<Self>>;
  readonly getters: ReadonlyMap<string, ApiFunction<Self>>;
  readonly setters: ReadonlyMap<string, ApiFunction<Self>>;
  readonly metamethods: ReadonlyMap<string, ApiFunction<undefined>>;
  readonly luaType: string;

  constructor(
    readonly name: string,
    definition: HostClassDefinition<Self>,
  ) {
    this.methods = new Map(Object.entries(definition.methods ?? {}));
    this.getters = new Map(Object.entries(definition.getters ?? {}));
    this.setters = new Map(Object.entries(definition.setters ?? {}));
    this.metamethods = defineApi(`metamethods of ${name}`, definition.metamethods ?? {}).members;
    this.luaType = definition.luaType ?? "userdata";
    classes.set(name, this as HostClass<never>);
  }

  wrap(self: Self): HostObject {
    return new HostObject(this as HostClass<never>, self);
  }
}

/** Reaches Lua as userdata. One object is the same userdata each time that it reaches one machine. */
export class HostObject {
  /** Once set, using the object raises this message. */
  revoked: string | undefined = undefined;

  constructor(
    readonly kind: HostClass<never>,
    readonly self: unknown,
  ) {}
}

/** The class of what `debug.upvalueid` answers. Its state is the variable itself. */
export const UPVALUE_ID = new HostClass<object>("userdata", {});
