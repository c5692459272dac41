/** What the compiler asks of `../instance.ts`. All but the first three end the compilation by throwing. */

/** Lets others run. The call stack is kept meanwhile in the `size` bytes at `room`. */
export declare function pause(room: usize, size: i32): void;

/** The value of the numeral between two offsets of the source, or NaN if it is malformed. */
export declare function numeral(start: i32, end: i32): f64;

/** JavaScript's `%`, which WebAssembly lacks. */
export declare function remainder(dividend: f64, divisor: f64): f64;

/** `near` is the token at fault, or empty. `offset` is where in the source the lexer stands. */
export declare function fail(problem: string, line: i32, near: string, offset: i32): void;

/** The work or the memory has passed what was allowed. */
export declare function overspent(): void;
