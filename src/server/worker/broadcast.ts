import { stopwatch } from "../../base/clock.js";
import type { Terminal } from "../../computer/terminal/index.js";
import { modelOf } from "../../peripherals/device.js";
import { type Sound, Speaker } from "../../peripherals/speaker.js";
import { ScreenFeed } from "../../protocol/index.js";
import { TurtleMap } from "../../world/map.js";
import type { Hosted } from "./hosted.js";

const MAP_SIZE = { width: 42, height: 20 };

/** How many frames after an input are sent at once. Its answer may be drawn over more than one slice. */
const HURRIED_FRAMES = 2;

/** Sends a computer's screens and sounds to the server, for as long as anybody is watching. */
export class Broadcast {
  private readonly feeds = new Map<string, ScreenFeed>();
  private readonly changed = new Set<ScreenFeed>();
  private readonly speakers = new Map<Speaker, (sound: Sound) => void>();
  private readonly map: TurtleMap | undefined;
  private nextFrame = 0;
  private hurried = 0;
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly hosted: Hosted) {
    const { turtle } = hosted.station;
    this.map = turtle && new TurtleMap(turtle, MAP_SIZE);
    hosted.computer.on("peripheral", this.survey);
    this.survey();
  }

  /** Notes an input, whose answer should not wait for the next frame. */
  hurry(): void {
    this.hurried = HURRIED_FRAMES;
    // A screen that has changed already gives no notice of further changes, so a frame that is waiting goes now.
    this.draw();
  }

  close(): void {
    clearTimeout(this.timer);
    this.hosted.computer.off("peripheral", this.survey);
    this.map?.close();
    this.changed.clear();
    for (const feed of this.feeds.values()) feed.close();
    for (const [speaker, listener] of this.speakers) speaker.listeners.delete(listener);
  }

  /** Follows the screens and speakers that the computer has now. */
  private readonly survey = (): void => {
    const { computer, station } = this.hosted;
    const screens = new Map<string, Terminal>([["terminal", computer.terminal]]);
    if (this.map) screens.set("map", this.map.terminal);
    for (const { name, monitor } of station.monitors) screens.set(`monitor:${name}`, monitor.terminal);
    for (const [screen, feed] of this.feeds) {
      if (screens.get(screen) === feed.terminal) continue;
      feed.close();
      this.feeds.delete(screen);
      this.changed.delete(feed);
      this.hosted.emit({ type: "screenGone", screen });
    }
    for (const [screen, terminal] of screens) {
      if (this.feeds.has(screen)) continue;
      const feed: ScreenFeed = new ScreenFeed(computer.id, screen, terminal, () => this.invalidate(feed));
      this.feeds.set(screen, feed);
      this.invalidate(feed);
    }

    for (const [speaker, listener] of this.speakers) speaker.listeners.delete(listener);
    this.speakers.clear();
    for (const [name, peripheral] of computer.peripherals.entries()) {
      const model = modelOf(peripheral);
      if (model instanceof Speaker) this.listen(name, model);
    }
  };

  private listen(name: string, speaker: Speaker): void {
    const { media } = this.hosted.tenant;
    let silent = true;
    const listener = (sound: Sound): void => {
      const stops = sound.type === "stop";
      if (stops ? silent : media.debtMs > 0) return;
      silent = stops;
      const sent = sound.type === "audio" ? { ...sound, samples: new Uint8Array(sound.samples) } : sound;
      media.count(1, sent.type === "audio" ? sent.samples.length : sent.type === "stop" ? 0 : sent.name.length);
      this.hosted.emit({ type: "sound", speaker: name, sound: sent });
    };
    speaker.listeners.add(listener);
    this.speakers.set(speaker, listener);
  }

  private invalidate(feed: ScreenFeed): void {
    this.changed.add(feed);
    queueMicrotask(this.draw);
  }

  private readonly draw = (): void => {
    const { media, settings } = this.hosted.tenant;
    if (this.changed.size === 0) return;
    const now = stopwatch();
    const wait = Math.max(media.debtMs, this.hurried > 0 ? 0 : this.nextFrame - now);
    clearTimeout(this.timer);
    if (wait > 0) {
      this.timer = setTimeout(this.draw, Math.ceil(wait));
      return;
    }
    this.hurried--;
    this.nextFrame = now + 1000 / settings.frameRate;
    for (const feed of this.changed) {
      const update = feed.take();
      if (update) this.hosted.emit({ type: "screen", update });
      // Looking for changes is work even when it finds none.
      media.count(1, 2 * feed.terminal.width * (update?.rows.length ?? 1));
    }
    this.changed.clear();
  };
}
