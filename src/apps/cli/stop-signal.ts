/** Resolves at the first signal to stop. A second one ends the process at once. */
export function stopSignal(signals = ["SIGINT", "SIGTERM"]): Promise<string> {
  return new Promise((resolve) => {
    const stop = (signal: string): void => {
      for (const name of signals) process.off(name, stop);
      resolve(signal);
    };
    for (const name of signals) process.on(name, stop);
  });
}
