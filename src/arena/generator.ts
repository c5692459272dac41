import { SPEECH } from "./captions.js";
import type { LogLine } from "./replay.js";
import type { EventName } from "./rules.js";
import { GeneratorClass } from "./script/bf.js";
import { Script } from "./script/script.js";

/** The script of a level's `Script` line. It builds before any bot joins, and then takes its turn before theirs. */
export class Generator extends Script {
  readonly ship = undefined;

  /** A `main` that outlasts its fuel gets more, tick by tick as a bot's would, while the game's time stands still. */
  override start(): void {
    super.start();
    while (this.running?.box.isBusy) {
      this.earnMessages();
      this.judge(this.running.box.tick(), true);
    }
  }

  checkMayChange(): void {}

  protected get firstEvents(): readonly EventName[] {
    return [];
  }

  protected get ownGlobals(): Readonly<Record<string, unknown>> {
    return { levelgen: GeneratorClass.wrap(this.game) };
  }

  protected record(kind: LogLine["kind"], text: string): void {
    const speaker = kind === "news" ? "" : `${this.script.file}${SPEECH[kind] ?? ""}: `;
    this.match.record({ time: this.game.time, kind, text: speaker + text });
  }
}
