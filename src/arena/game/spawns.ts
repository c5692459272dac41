/** Places that bring something into the game from time to time. */
import { TICK_MS } from "../rules.js";
import { ASTEROID_SIZE, Asteroid } from "./asteroid.js";
import type { Game } from "./game.js";
import { Thing } from "./thing.js";

/** Spawns rest while this many things move, or a level could fill itself until nothing could be played. */
const CROWDED = 1000;

export abstract class ItemSpawn extends Thing {
  /** 0 is never. */
  periodMs = 30_000;
  waitedMs = 0;

  override step(): void {
    this.waitedMs += TICK_MS;
    if (this.periodMs > 0 && this.waitedMs >= this.periodMs) this.spawn();
  }

  spawn(): void {
    this.waitedMs = 0;
    if (this.game.bodies.length < CROWDED) this.release();
  }

  protected abstract release(): void;
}

export class AsteroidSpawn extends ItemSpawn {
  size = ASTEROID_SIZE.usual;

  constructor(game: Game) {
    super(game, "AsteroidSpawn");
  }

  protected release(): void {
    const asteroid = Object.assign(new Asteroid(this.game), { size: this.size, team: this.team });
    asteroid.moveTo(this);
    this.game.add(asteroid);
  }
}

/** Gives new flags in Nexus. In the other games it is a place to which a flag or a ball may go home. */
export class FlagSpawn extends ItemSpawn {
  constructor(game: Game) {
    super(game, "FlagSpawn");
  }

  protected release(): void {
    this.game.mode.flagDue(this);
  }
}
