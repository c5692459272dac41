import { type Sound, Speaker } from "../../apis/devices/speaker.js";
import { platform } from "../base/platform.js";
import type { Terminal } from "../computer/terminal/index.js";
import { TurtleMap } from "../world/map.js";
import { MONITOR_SCREEN, ScreenFeed, sizeOfUpdate } from "./screen-feed.js";
import type { Station } from "./station.js";

const MAP_SIZE = { width: 42, height: 20 };

/** How many frames after an input are sent at once. Its answer may be drawn over more than one slice. */
const HURRIED_FRAMES = 2;

/** Sends a computer's screens and sounds as events, for as long as anybody is watching. */
export class ScreenSender {
  readonly map: TurtleMap | undefined;
  private readonly feeds = new Map<string, ScreenFeed>();
  private readonly changed = new Set<ScreenFeed>();
  private readonly speakers = new Map<Speaker, (sound: Sound) => void>();
  private nextFrame = 0;
  private hurried = 0;
  private cancelTimer: (() => void) | undefined;

  constructor(private readonly station: Station) {
    const { turtle, computer } = station;
    this.map = turtle && new TurtleMap(turtle, MAP_SIZE);
    computer.on("peripheral", this.survey);
    this.survey();
  }

  terminalOf(screen: string): Terminal | undefined {
    return this.feeds.get(screen)?.terminal;
  }

  /** Notes an input, whose answer should not wait for the next frame. */
  hurry(): void {
    this.hurried = HURRIED_FRAMES;
    // A screen that has changed already gives no notice of further changes, so a frame that is waiting goes now.
    this.draw();
  }

  close(): void {
    this.cancelTimer?.();
    this.station.computer.off("peripheral", this.survey);
    this.map?.close();
    this.changed.clear();
    for (const feed of this.feeds.values()) feed.close();
    for (const [speaker, listener] of this.speakers) speaker.listeners.delete(listener);
  }

  /** Follows the screens and speakers that the computer has now. */
  private readonly survey = (): void => {
    const { computer, monitors, site } = this.station;
    const screens = new Map<string, Terminal>([["terminal", computer.terminal]]);
    if (this.map) screens.set("map", this.map.terminal);
    for (const { name, monitor } of monitors) screens.set(MONITOR_SCREEN + name, monitor.terminal);
    for (const [screen, feed] of this.feeds) {
      if (screens.get(screen) === feed.terminal) continue;
      feed.close();
      this.feeds.delete(screen);
      this.changed.delete(feed);
      site.emit("screenGone", { computer: computer.id, screen });
    }
    for (const [screen, terminal] of screens) {
      if (this.feeds.has(screen)) continue;
      const feed: ScreenFeed = new ScreenFeed(computer.id, screen, terminal, () => this.invalidate(feed));
      this.feeds.set(screen, feed);
      this.invalidate(feed);
    }

    for (const [speaker, listener] of this.speakers) speaker.listeners.delete(listener);
    this.speakers.clear();
    for (const [name, { model }] of computer.peripherals.entries()) {
      if (model instanceof Speaker) this.listen(name, model);
    }
  };

  private listen(name: string, speaker: Speaker): void {
    const { site, computer, quotas } = this.station;
    let silent = true;
    const listener = (sound: Sound): void => {
      const stops = sound.type === "stop";
      if (stops ? silent : (quotas?.media.debtMs ?? 0) > 0) return;
      silent = stops;
      const sent = sound.type === "audio" ? { ...sound, samples: new Uint8Array(sound.samples) } : sound;
      quotas?.media.count(1, sent.type === "audio" ? sent.samples.length : sent.type === "stop" ? 0 : sent.name.length);
      site.emit("sound", { computer: computer.id, speaker: name, sound: sent });
    };
    speaker.listeners.add(listener);
    this.speakers.set(speaker, listener);
  }

  private invalidate(feed: ScreenFeed): void {
    this.changed.add(feed);
    queueMicrotask(this.draw);
  }

  private readonly draw = (): void => {
    const { site, quotas, computer } = this.station;
    if (this.changed.size === 0) return;
    const now = platform.now();
    const wait = Math.max(quotas?.media.debtMs ?? 0, this.hurried > 0 ? 0 : this.nextFrame - now);
    this.cancelTimer?.();
    if (wait > 0) {
      this.cancelTimer = platform.setTimer(Math.ceil(wait), this.draw);
      return;
    }
    this.hurried--;
    const feeds = [...this.changed];
    const { frameRate, pixelFrameRate } = computer.settings;
    const interval = 1000 / (feeds.some((feed) => feed.terminal.graphicsMode) ? pixelFrameRate : frameRate);
    // A timer is always a little late, which must not lower the rate.
    const late = now - this.nextFrame;
    this.nextFrame = now + interval - (late > 0 && late < interval ? late : 0);
    this.changed.clear();
    for (const feed of feeds) {
      const update = feed.take();
      if (update) site.emit("screen", update);
      // Looking for changes is work even when it finds none.
      quotas?.media.count(1, update ? sizeOfUpdate(update) : 2 * feed.terminal.width);
    }
  };
}
