import { messageOf } from "../../../../base/errors.js";
import { platform } from "../../../../base/platform.js";
import type { BrowserStore } from "../../../../browser/store.js";
import type { Site } from "../../../../site/index.js";

const CHECK_MS = 100;

/** How long what programs do by themselves may go unsaved. What a person does is saved at the next check. */
const UNATTENDED_MS = 2000;

/** After a save, the computers run this many times as long as it held them up. */
const REST = 10;

/** Saves a site soon after it has changed, since a page is given no time to do so when it closes. */
export class Saver {
  private savedState = "";
  private isAttended = false;
  private lastSave = Number.NEGATIVE_INFINITY;
  private restUntil = 0;
  private isStopped = false;
  private hasFailed = false;
  private reported = "";

  /** @param report Given a few words on whether all is saved, when they change. */
  constructor(
    private readonly site: Site,
    private readonly store: BrowserStore,
    private readonly report: (text: string) => void,
  ) {
    void this.check();
  }

  noteInput(): void {
    this.isAttended = true;
    this.tell("Saving");
  }

  async save(): Promise<void> {
    if (this.isStopped) return;
    const start = platform.now();
    this.savedState = this.state;
    this.isAttended = false;
    try {
      this.site.save();
      const committed = this.store.commit();
      this.lastSave = platform.now();
      this.restUntil = this.lastSave + REST * (this.lastSave - start);
      await committed;
      this.hasFailed = false;
      if (!this.isAttended) this.tell("Saved in this browser");
    } catch (error) {
      this.tell(`Not saved: ${messageOf(error)}`);
      this.hasFailed = true;
    }
  }

  /** Saves no more, and removes what was saved. */
  erase(): Promise<void> {
    this.isStopped = true;
    return this.store.erase();
  }

  /** It differs once any computer has run, or been switched. */
  private get state(): string {
    return this.site.stations.map(({ computer }) => `${computer.isOn} ${computer.stats.fuel}`).join();
  }

  private async check(): Promise<void> {
    const now = platform.now();
    const isDue = this.isAttended || (now >= this.lastSave + UNATTENDED_MS && this.state !== this.savedState);
    if (isDue && now >= this.restUntil) await this.save();
    platform.setTimer(CHECK_MS, () => this.check());
  }

  private tell(text: string): void {
    if (text !== this.reported && !this.hasFailed) this.report(text);
    this.reported = text;
  }
}
