import {
  type Kind,
  MODULE_DRAIN,
  type Module,
  NEUTRAL,
  TICK_MS,
  TICK_SECONDS,
  WEAPONS,
  type Weapon,
} from "../rules.js";
import { distance, heading, lengthOf } from "../space/geometry.js";
import { Body } from "./body.js";
import type { Game } from "./game.js";
import type { Cargo, Flag } from "./items.js";
import { fire } from "./shots.js";
import type { Blow, Thing } from "./thing.js";
import type { Teleporter } from "./transport.js";
import type { Zone } from "./zones.js";

export const SHIP_RADIUS = 24;
export const FULL_ENERGY = 100_000;
const MUZZLE = 22;
const RESPAWN_MS = 1500;
const SPAWN_SHIELD_MS = 5000;
const RECHARGE = 8;
const IDLE_RECHARGE = 40;
const IDLE_MS = 2000;
/** After running dry, modules stay off until there is this much. */
const RESTART_ENERGY = 15_000;
export const REPAIR_REACH = 65;
const REPAIR_PER_TICK = 0.16 * TICK_SECONDS;
/** What the Sensor module does when it is fired. */
const SENSOR_BUG = { energy: 35_000, delay: 800 };
const NONE: readonly Module[] = [];

export interface Loadout {
  readonly modules: Module[];
  readonly weapons: Weapon[];
}

/** Whoever flies a ship, and how they are doing. */
export class Player {
  name = "";
  score = 0;
  kills = 0;
  deaths = 0;
  shots = 0;
  /** Flags brought in, zones taken, goals scored and cores destroyed. */
  captures = 0;
  suicides = 0;
  /** The script that flies the ship, and its arguments. */
  script = "";
  args: readonly string[] = [];

  constructor(readonly ship: Ship) {}
}

/** One player's ship. It is the same object after each respawn. */
export class Ship extends Body {
  readonly player = new Player(this);
  isAlive = false;
  health = 0;
  energy = 0;
  loadout: Loadout = { modules: ["Turbo", "Shield"], weapons: [WEAPONS.Phaser, WEAPONS.Mine, WEAPONS.Burst] };
  /** What it changes to in its next loadout zone. */
  wantedLoadout: Loadout | undefined = undefined;
  weaponSlot = 0;
  readonly cargo: Cargo[] = [];
  /** A teleporter that it has built and has yet to give an exit. Meanwhile its weapons and modules are off. */
  unfinished: Teleporter | undefined = undefined;

  /** The controls, which hold for one tick. */
  thrustX = 0;
  thrustY = 0;
  isFiring = false;
  wantedModules: readonly Module[] = NONE;

  /** The controls as they were in the last tick. */
  readonly lastMove = { thrustX: 0, thrustY: 0, isFiring: false, wantedModules: NONE };

  private activeModules: readonly Module[] = NONE;
  private isDrained = false;
  private respawnAt = 0;
  private shieldedUntil = 0;
  private busyAt = 0;
  private reloadMs = 0;
  private bugReadyAt = 0;

  constructor(game: Game) {
    super(game, "Robot", SHIP_RADIUS);
    this.owner = this.player;
  }

  override get isPresent(): boolean {
    return this.isAlive;
  }

  get weapon(): Weapon {
    return this.loadout.weapons[this.weaponSlot];
  }

  get flag(): Flag | undefined {
    return this.cargo.find(({ kind }) => kind === "FlagItem") as Flag | undefined;
  }

  get resource(): Cargo | undefined {
    return this.cargo.find(({ kind }) => kind === "ResourceItem");
  }

  get isShielded(): boolean {
    return this.isUsing("Shield") || this.game.time < this.shieldedUntil;
  }

  has(module: Module): boolean {
    return this.loadout.modules.includes(module);
  }

  isUsing(module: Module): boolean {
    return module in MODULE_DRAIN ? this.activeModules.includes(module) : this.has(module);
  }

  isVisible(toSensor: boolean): boolean {
    if (!this.isAlive) return false;
    if (toSensor || !this.activeModules.includes("Cloak")) return true;
    return this.flag !== undefined && this.game.level.gameType.name !== "Nexus";
  }

  zoneTouched(kind: Kind, isWanted: (zone: Zone) => boolean = () => true): Zone | undefined {
    return this.game.zones.find((zone) => zone.kind === kind && isWanted(zone) && zone.touches(this));
  }

  override enter(): void {
    this.spawn();
  }

  override leave(): void {
    if (this.isAlive) this.wreck();
  }

  /** A ship that changes sides starts again among its new team. */
  override assign(team: number): void {
    if (team === this.team) return;
    this.team = team;
    if (this.status !== "added") return;
    if (this.isAlive) this.wreck();
    this.game.listener.announce(`${this.player.name} joined ${this.game.teams[team].name}`);
    this.game.listener.event("PlayerTeamChanged", [this.player]);
  }

  equip(loadout: Loadout): void {
    this.loadout = loadout;
    this.wantedLoadout = undefined;
    if (this.has("Engineer")) return;
    this.resource?.drop();
    this.unfinished?.destroy();
  }

  releaseControls(): void {
    const { lastMove } = this;
    lastMove.thrustX = this.thrustX;
    lastMove.thrustY = this.thrustY;
    lastMove.isFiring = this.isFiring;
    lastMove.wantedModules = this.wantedModules;
    this.thrustX = this.thrustY = 0;
    this.isFiring = false;
    this.wantedModules = NONE;
  }

  private spawn(): void {
    const { game } = this;
    this.moveTo(game.spawnPoint(this.team));
    this.isAlive = true;
    this.health = 1;
    this.energy = FULL_ENERGY;
    this.isDrained = false;
    this.shieldedUntil = game.time + SPAWN_SHIELD_MS;
    game.listener.event("ShipSpawned", [this]);
  }

  override step(): void {
    if (!this.isAlive) {
      if (this.game.time >= this.respawnAt) this.spawn();
      return;
    }
    if (this.thrustX !== 0 || this.thrustY !== 0 || this.isFiring) {
      this.shieldedUntil = 0;
      this.busyAt = this.game.time;
    }
    if (this.unfinished) {
      this.isFiring = false;
      this.wantedModules = NONE;
    }
    this.runModules();
    this.accelerate();
    this.glide();
    this.runWeapon();
    const { wantedLoadout } = this;
    if (wantedLoadout && this.zoneTouched("LoadoutZone", ({ team }) => team === NEUTRAL || team === this.team)) {
      this.equip(wantedLoadout);
    }
  }

  override strike(blow: Blow): void {
    const { weapon, cause } = blow;
    if (!this.isAlive) return;
    if (cause.kind !== "Bullet") super.strike(blow);
    if (this.isShielded) return;
    const isOwn = cause.owner === this.player;
    if (weapon && !isOwn && !weapon.hurtsTeammates && this.game.mode.spares(cause, this)) return;
    const share = isOwn && weapon ? weapon.selfDamage : 1;
    this.health -= blow.amount * share * (this.has("Armor") ? 0.4 : 1);
    if (this.health <= 0) this.kill(blow);
  }

  override repair(amount: number, by: Ship): void {
    if (this.isAlive && (by === this || this.game.areAllies(by, this))) this.health = Math.min(1, this.health + amount);
  }

  kill(blow?: Blow): void {
    const { game, player } = this;
    player.deaths++;
    if (!blow || blow.cause.owner === player) player.suicides++;
    game.listener.event("ShipKilled", [this, blow?.cause, blow?.shooter]);
    game.scoreboard.shipKilled(this, blow);
    game.mode.shipKilled(this, blow?.cause.owner?.ship);
    this.wreck();
  }

  dropCargo(): void {
    const { flag } = this;
    for (const item of [...this.cargo]) item.drop();
    if (flag) this.game.mode.flagDropped(this, flag);
  }

  private wreck(): void {
    this.dropCargo();
    this.unfinished?.destroy();
    this.isAlive = false;
    this.health = this.vx = this.vy = 0;
    this.activeModules = NONE;
    this.respawnAt = this.game.time + RESPAWN_MS;
    this.game.showExplosion(this, 90);
  }

  private runModules(): void {
    if (this.energy > RESTART_ENERGY) this.isDrained = false;
    this.activeModules = this.isDrained ? NONE : this.wantedModules;
    let drain = 0;
    for (const module of this.activeModules) drain += MODULE_DRAIN[module] ?? 0;
    if (drain > 0) this.busyAt = this.game.time;
    const recharge = RECHARGE + (this.game.time - this.busyAt >= IDLE_MS ? IDLE_RECHARGE : 0);
    this.energy = Math.min(FULL_ENERGY, this.energy + (recharge - drain) * TICK_MS);
    if (this.energy <= 0) {
      this.energy = 0;
      this.isDrained = true;
    }
    if (this.activeModules.includes("Repair")) this.repairNearby();
    if (this.activeModules.includes("Sensor")) this.plantBug();
  }

  private repairNearby(): void {
    const isInReach = (thing: Thing): boolean => distance(this, thing) <= REPAIR_REACH + SHIP_RADIUS + thing.radius;
    const { ships, terrain } = this.game;
    for (const thing of [...ships, ...terrain.structures]) if (isInReach(thing)) thing.repair(REPAIR_PER_TICK, this);
  }

  private plantBug(): void {
    if (this.game.time < this.bugReadyAt || this.energy < SENSOR_BUG.energy) return;
    this.energy -= SENSOR_BUG.energy;
    this.bugReadyAt = this.game.time + SENSOR_BUG.delay;
    fire(this, WEAPONS.SpyBug, this, heading(this.angle), MUZZLE);
  }

  private accelerate(): void {
    const hasTurbo = this.activeModules.includes("Turbo");
    const topSpeed = hasTurbo ? 700 : 450;
    let most = (hasTurbo ? 5000 : 2500) * (this.has("Armor") ? 0.35 : 1) * TICK_SECONDS;
    most *= this.zones.find(({ kind }) => kind === "SlipZone")?.grip ?? 1;
    const dx = this.thrustX * topSpeed - this.vx;
    const dy = this.thrustY * topSpeed - this.vy;
    const change = lengthOf(dx, dy);
    const share = change > most ? most / change : 1;
    this.vx += dx * share;
    this.vy += dy * share;
  }

  private runWeapon(): void {
    const { weapon } = this;
    // What is left over of a tick counts toward the next shot, or a delay of 100 ms would last four ticks.
    this.reloadMs = this.reloadMs > 0 ? this.reloadMs - TICK_MS : 0;
    if (!this.isFiring || this.reloadMs > 0 || this.energy < weapon.energy) return;
    this.energy -= weapon.energy;
    this.reloadMs += weapon.delay;
    this.player.shots++;
    fire(this, weapon, this, heading(this.angle), MUZZLE);
  }
}
