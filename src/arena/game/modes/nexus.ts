import { TICK_MS } from "../../rules.js";
import { heading, ORIGIN, TAU, type Vector } from "../../space/geometry.js";
import { Flag } from "../items.js";
import type { Ship } from "../ship.js";
import { Mode } from "./mode.js";

const SCATTER_SPEED = 100;
/** A ship that drops more flags than this drops some that are worth several. */
const MOST_SCATTERED = 200;

/** Ships gather flags, which wrecks and flag spawns give, and cash them in at a nexus while it is open. */
export class Nexus extends Mode {
  override readonly flagDrag = 0;
  isOpen = false;
  /** How long it stays in each state, where 0 is for ever. */
  openMs = this.game.level.nexus.openMs;
  closedMs = this.game.level.nexus.closedMs;
  /** Until it next opens or closes, or 0 if it never will. */
  leftMs = this.closedMs;

  /** Puts it in a state, for the whole time that the state lasts. */
  setOpen(isOpen: boolean): void {
    const { listener } = this.game;
    this.leftMs = isOpen ? this.openMs : this.closedMs;
    if (isOpen === this.isOpen) return;
    this.isOpen = isOpen;
    listener.announce(`The nexus has ${isOpen ? "opened" : "closed"}`);
    listener.event(isOpen ? "NexusOpened" : "NexusClosed", []);
  }

  override step(): void {
    if (this.leftMs > TICK_MS) this.leftMs -= TICK_MS;
    else if (this.leftMs > 0) this.setOpen(!this.isOpen);
    if (!this.isOpen) return;
    for (const ship of this.game.ships) if (ship.flag && ship.zoneTouched("NexusZone")) this.cashIn(ship, ship.flag);
  }

  /** A ship carries one flag, which stands for all that it has gathered. */
  override flagTouched(ship: Ship, flag: Flag): void {
    const carried = ship.flag;
    if (!carried) {
      flag.mount(ship);
      return;
    }
    carried.count += flag.count;
    this.game.remove(flag);
  }

  override flagDropped(ship: Ship, flag: Flag): void {
    this.game.remove(flag);
    let left = flag.count;
    for (let piles = Math.min(left, MOST_SCATTERED); piles > 0; piles--) {
      const count = Math.floor(left / piles);
      this.release(ship, { x: ship.vx, y: ship.vy }, count);
      left -= count;
    }
  }

  override flagDue(at: Vector): void {
    this.release(at, ORIGIN, 1);
  }

  override shipKilled(victim: Ship): void {
    this.release(victim, { x: victim.vx, y: victim.vy }, 1);
  }

  /** The first flag is worth 10, the second 20, and so on. */
  private cashIn(ship: Ship, flag: Flag): void {
    const { count } = flag;
    this.game.remove(flag);
    ship.player.captures += count;
    this.announce(ship, `brought ${count === 1 ? "a flag" : `${count} flags`} to the nexus`);
    this.game.scoreboard.award(ship.player, "ReturnFlagsToNexus", (count * (count + 1)) / 2);
  }

  private release(at: Vector, velocity: Vector, count: number): void {
    const { game } = this;
    const [way, speed] = [heading(game.random() * TAU), game.random() * SCATTER_SPEED];
    const flag = new Flag(game);
    flag.moveTo(at);
    game.add(flag);
    flag.drop();
    Object.assign(flag, { count, isHome: false, vx: velocity.x + way.x * speed, vy: velocity.y + way.y * speed });
  }
}
