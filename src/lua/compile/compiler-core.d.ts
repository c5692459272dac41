/** What `scripts/steps/compiler-core.ts` builds of `compiler/`. */
declare module "#compiler-core" {
  /** See `compiler/host.ts`. A string is the address of its UTF-16 units. */
  export interface Host {
    pause(room: number, size: number): void;
    numeral(start: number, end: number): number;
    remainder(dividend: number, divisor: number): number;
    fail(problem: number, line: number, near: number, offset: number): void;
    overspent(): void;
  }

  /** See `compiler/index.ts`. Binaryen's Asyncify adds the rest. */
  export interface Core {
    readonly memory: { readonly buffer: ArrayBuffer };
    readonly steps: { readonly value: number };
    readonly bytes: { readonly value: number };
    readonly deepest: { readonly value: number };
    prepare(length: number, secret: number, effort: number, memory: number, syntaxDepth: number): number;
    compile(): number;
    asyncify_get_state(): number;
    asyncify_start_unwind(room: number): void;
    asyncify_stop_unwind(): void;
    asyncify_start_rewind(room: number): void;
    asyncify_stop_rewind(): void;
  }

  /** Makes an instance in JavaScript. */
  export default function instantiate(imports: { readonly "host.js": Host }): Core;
}
