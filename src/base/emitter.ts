type Listener<Args extends unknown[]> = (...args: Args) => void;

/** Calls listeners by the name of an event. `Events` gives the arguments of each name. */
export class Emitter<Events extends Record<keyof Events, unknown[]>> {
  /** A list is replaced and never changed, so a listener may add or remove others. */
  readonly #listeners: { [Name in keyof Events]?: readonly Listener<Events[Name]>[] } = {};

  on<Name extends keyof Events>(name: Name, listener: Listener<Events[Name]>): this {
    this.#listeners[name] = [...(this.#listeners[name] ?? []), listener];
    return this;
  }

  /** Without a listener, removes them all. */
  off<Name extends keyof Events>(name: Name, listener?: Listener<Events[Name]>): this {
    this.#listeners[name] = this.#listeners[name]?.filter(
      (each) => listener && each !== listener && !("original" in each && each.original === listener),
    );
    return this;
  }

  once<Name extends keyof Events>(name: Name, listener: Listener<Events[Name]>): this {
    const first = (...args: Events[Name]): void => {
      this.off(name, first);
      listener(...args);
    };
    return this.on(name, Object.assign(first, { original: listener }));
  }

  /** The arguments of the next such event. */
  next<Name extends keyof Events>(name: Name): Promise<Events[Name]> {
    return new Promise((resolve) => this.once(name, (...args) => resolve(args)));
  }

  /** Answers whether anything was listening. */
  emit<Name extends keyof Events>(name: Name, ...args: Events[Name]): boolean {
    const listeners = this.#listeners[name] ?? [];
    for (const listener of listeners) listener(...args);
    return listeners.length > 0;
  }
}
