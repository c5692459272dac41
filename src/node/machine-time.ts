/** Milliseconds that never go back, and that every process on one machine reads alike. */
export const machineTime = (): number => Number(process.hrtime.bigint() / 1000n) / 1000;
