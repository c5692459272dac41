/** Paints a world as the first team sees it. */
import { BASE_RADIUS, BASES, canSee, dronesOf, HEIGHT, isOver, SIGHT, WIDTH } from "./world.js";

const TEAMS = ["#4cc9f0", "#ff6b81"];
const EFFECT_TICKS = { zap: 7, delivery: 24 };

export class Painter {
  /** Recent events, and the way that each drone has come. */
  effects = [];
  trails = new Map();
  /** The moment that the canvas shows. */
  painted = undefined;

  constructor(canvas) {
    const scale = Math.min(devicePixelRatio, 2);
    Object.assign(canvas, { width: WIDTH * scale, height: HEIGHT * scale });
    this.pen = canvas.getContext("2d");
    this.pen.scale(scale, scale);
    this.fog = new OffscreenCanvas(WIDTH / 4, HEIGHT / 4).getContext("2d");
    this.fog.scale(1 / 4, 1 / 4);
  }

  clear() {
    this.effects = [];
    this.trails.clear();
    this.painted = undefined;
  }

  /** Takes note of a tick that has just been played. */
  record({ tick, drones }, events) {
    const recent = this.effects.filter((effect) => tick - effect.tick < EFFECT_TICKS[effect.type]);
    this.effects = [...recent, ...events.map((event) => ({ ...event, tick, x: event.drone.x, y: event.drone.y }))];
    for (const { id, x, y } of drones) this.trails.set(id, [...(this.trails.get(id) ?? []).slice(-9), { x, y }]);
  }

  /** `progress` is how far the next tick is, from 0 to 1, so that drones glide from one to the next. */
  paint(world, progress) {
    const moment = world.tick + progress;
    if (moment === this.painted) return;
    this.painted = moment;
    const isShown = (thing) => isOver(world) || canSee(world, 0, thing);
    this.paintGround();
    if (!isOver(world)) this.paintFog(world);
    for (const [team, base] of BASES.entries()) this.paintBase(base, TEAMS[team]);
    for (const { x, y, value } of world.gems) this.paintGem(x, y, value, value > 1 ? 8 : 6);
    for (const drone of world.drones.filter(isShown)) this.paintDrone(drone, progress);
    for (const effect of this.effects) this.paintEffect(effect, (moment - effect.tick) / EFFECT_TICKS[effect.type]);
  }

  paintGround() {
    const { pen } = this;
    pen.fillStyle = "#1b2540";
    pen.fillRect(0, 0, WIDTH, HEIGHT);
    pen.fillStyle = "#ffffff0d";
    for (let x = 50; x < WIDTH; x += 50) pen.fillRect(x, 0, 1, HEIGHT);
    for (let y = 50; y < HEIGHT; y += 50) pen.fillRect(0, y, WIDTH, 1);
  }

  paintFog(world) {
    const { fog } = this;
    fog.globalCompositeOperation = "copy";
    fog.fillStyle = "#05070fb8";
    fog.fillRect(0, 0, WIDTH, HEIGHT);
    fog.globalCompositeOperation = "destination-out";
    for (const { x, y } of [BASES[0], ...dronesOf(world, 0)]) {
      fog.fillStyle = fog.createRadialGradient(x, y, SIGHT - 30, x, y, SIGHT + 10);
      fog.fillStyle.addColorStop(0, "#000");
      fog.fillStyle.addColorStop(1, "#0000");
      fog.fillRect(0, 0, WIDTH, HEIGHT);
    }
    this.pen.drawImage(fog.canvas, 0, 0, WIDTH, HEIGHT);
  }

  paintBase({ x, y }, colour) {
    for (const [radius, opacity] of [
      [BASE_RADIUS, "22"],
      [BASE_RADIUS / 2, "55"],
    ]) {
      const corners = [0, 1, 2, 3, 4, 5, 6].map((turn) => (turn * Math.PI) / 3);
      this.trace(
        corners.map((angle) => ({ x: x + radius * Math.cos(angle), y: y + radius * Math.sin(angle) })),
        colour,
        2,
      );
      this.fill(colour + opacity);
    }
  }

  paintGem(x, y, value, size) {
    const corners = [
      { x, y: y - size },
      { x: x + 0.75 * size, y },
      { x, y: y + size },
      { x: x - 0.75 * size, y },
    ];
    this.trace(corners, "#0008", 1);
    this.fill(value > 1 ? "#ffd166" : "#7ae582");
  }

  paintDrone(drone, progress) {
    const { pen } = this;
    const trail = this.trails.get(drone.id) ?? [];
    const from = trail.at(-2) ?? drone;
    const [x, y] = [from.x + (drone.x - from.x) * progress, from.y + (drone.y - from.y) * progress];
    const colour = drone.stun > 0 ? "#7c86a2" : TEAMS[drone.team];
    this.trace([...trail.slice(0, -1), { x, y }], `${colour}44`, 3);
    pen.save();
    pen.translate(x, y);
    pen.rotate(drone.stun > 0 ? (drone.stun - progress) / 3 : Math.atan2(drone.goal.y - from.y, drone.goal.x - from.x));
    for (const [slot, value] of drone.cargo.entries()) this.paintGem(-14 - 8 * slot, 0, value, 5);
    this.trace(
      [
        { x: 13, y: 0 },
        { x: -9, y: 9 },
        { x: -4, y: 0 },
        { x: -9, y: -9 },
        { x: 13, y: 0 },
      ],
      drone.recharge === 0 ? "#fff" : colour,
      2,
    );
    this.fill(colour);
    pen.restore();
  }

  /** `age` goes from 0 to 1. */
  paintEffect({ type, x, y, drone, victim, value }, age) {
    const { pen } = this;
    pen.globalAlpha = Math.max(1 - age, 0);
    if (type === "zap") {
      const jolt = (step) => (step % 6 === 0 ? 0 : 14 * (Math.random() - 0.5));
      const along = (step) => ({
        x: x + ((victim.x - x) * step) / 6 + jolt(step),
        y: y + ((victim.y - y) * step) / 6 + jolt(step),
      });
      this.trace([0, 1, 2, 3, 4, 5, 6].map(along), "#fff6a8", 3);
    } else {
      Object.assign(pen, { fillStyle: TEAMS[drone.team], font: "bold 20px system-ui", textAlign: "center" });
      pen.fillText(`+${value}`, x, y - 20 - 30 * age);
    }
    pen.globalAlpha = 1;
  }

  trace(points, strokeStyle, lineWidth) {
    const { pen } = this;
    Object.assign(pen, { strokeStyle, lineWidth, lineJoin: "round", lineCap: "round" }).beginPath();
    for (const { x, y } of points) pen.lineTo(x, y);
    pen.stroke();
  }

  fill(fillStyle) {
    Object.assign(this.pen, { fillStyle }).fill();
  }
}
