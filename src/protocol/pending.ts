/** The requests that have been sent and not yet answered, by number. An answer to any other number is ignored. */
export class PendingRequests {
  private readonly waiting = new Map<number, { resolve(result: unknown): void; reject(error: Error): void }>();
  private last = 0;

  /** `send` gets the request's number, and may answer it at once. */
  ask(send: (request: number) => void): Promise<unknown> {
    const request = ++this.last;
    return new Promise((resolve, reject) => {
      this.waiting.set(request, { resolve, reject });
      send(request);
    });
  }

  resolve(request: number, result: unknown): void {
    this.waiting.get(request)?.resolve(result);
    this.waiting.delete(request);
  }

  reject(request: number, error: Error): void {
    this.waiting.get(request)?.reject(error);
    this.waiting.delete(request);
  }

  rejectAll(error: Error): void {
    for (const request of this.waiting.keys()) this.reject(request, error);
  }
}
