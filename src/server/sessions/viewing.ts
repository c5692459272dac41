import type { Terminal } from "../../computer/terminal/index.js";
import { ScreenFeed, type ServerMessage } from "../../protocol/index.js";
import type { Viewers } from "../hosting/viewers.js";
import { CONGESTION_RETRY_MS } from "./connection.js";
import type { Session } from "./session.js";

interface Watch {
  readonly feeds: Map<string, ScreenFeed>;
  readonly stop: () => void;
}

/** The computers that one session watches. When it falls behind, changes merge and sounds are dropped. */
export class Viewing {
  private readonly watches = new Map<number, Watch>();
  private readonly changed = new Set<ScreenFeed>();
  private retry: NodeJS.Timeout | undefined;

  constructor(
    private readonly viewers: Viewers,
    private readonly session: Session,
  ) {}

  /** Watching again sends every screen whole. */
  watch(id: number): void {
    const feeds = new Map<string, ScreenFeed>();
    const show = (screen: string, terminal: Terminal | undefined): void => {
      this.drop(feeds.get(screen));
      feeds.delete(screen);
      if (!terminal) return;
      const feed: ScreenFeed = new ScreenFeed(id, screen, terminal, () => this.invalidate(feed));
      feeds.set(screen, feed);
      this.invalidate(feed);
    };
    const offer = (message: ServerMessage): void => {
      if (!this.isBehind) this.session.send(message);
    };
    const stop = this.viewers.watch(id, { show, offer });
    this.unwatch(id);
    this.watches.set(id, { feeds, stop });
  }

  unwatch(id: number): void {
    const watch = this.watches.get(id);
    this.watches.delete(id);
    watch?.stop();
    for (const feed of watch?.feeds.values() ?? []) this.drop(feed);
  }

  close(): void {
    clearTimeout(this.retry);
    for (const id of this.watches.keys()) this.unwatch(id);
  }

  private get isBehind(): boolean {
    return this.session.connection.isCongested || this.session.presence.outgoing.debtMs > 0;
  }

  private drop(feed: ScreenFeed | undefined): void {
    if (!feed) return;
    feed.close();
    this.changed.delete(feed);
  }

  private invalidate(feed: ScreenFeed): void {
    if (this.changed.add(feed).size === 1 && !this.retry) queueMicrotask(this.draw);
  }

  private readonly draw = (): void => {
    clearTimeout(this.retry);
    this.retry = undefined;
    for (const feed of this.changed) {
      if (this.isBehind) {
        this.retry = setTimeout(this.draw, CONGESTION_RETRY_MS);
        return;
      }
      this.changed.delete(feed);
      const update = feed.take();
      if (update) this.session.send({ type: "screen", ...update });
    }
  };
}
