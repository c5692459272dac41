/** Settles as `promise` does, or else rejects once the time is up. The work itself goes on. */
export function within<Result>(timeoutMs: number, promise: Promise<Result>, tooLate: () => Error): Promise<Result> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(tooLate()), timeoutMs);
    promise.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}
