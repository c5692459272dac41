/**
 * How full a worker's heap is about to be. Its reports leave out the sites that are on their way to it, so going by
 * those alone would promise the same room to several.
 */
export class HeapForecast {
  private reported = 0;
  private travelling = 0;
  /** What has arrived since the last report, and before that one, which may have been sent too early to show it. */
  private arrived = 0;
  private arrivedEarlier = 0;

  get bytes(): number {
    return this.reported + this.travelling + this.arrived + this.arrivedEarlier;
  }

  report(bytes: number): void {
    this.reported = bytes;
    this.arrivedEarlier = this.arrived;
    this.arrived = 0;
  }

  /** Keeps room for a site during a move, which answers whether it took place. */
  async keepRoom(bytes: number, move: () => Promise<boolean>): Promise<boolean> {
    this.travelling += bytes;
    try {
      const hasMoved = await move();
      if (hasMoved) this.arrived += bytes;
      return hasMoved;
    } finally {
      this.travelling -= bytes;
    }
  }
}
