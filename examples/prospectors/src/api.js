/** All that a script can see and do. It is declared once: `caller().context` says whose script is asking. */
import { arg, caller, defineClass, luaFunction, luaMethod, spendFuel, values } from "moonrack-sandbox";
import { BASES, build, canSee, canZap, dronesOf, moveTo, zap } from "./world.js";

const seen = {
  id: (drone) => drone.id,
  x: (drone) => drone.x,
  y: (drone) => drone.y,
  cargo: (drone) => drone.cargo.length,
  isStunned: (drone) => drone.stun > 0,
};

/** The other team's view of a drone. It has no methods, so there is no way to steer it. */
export const Enemy = defineClass("Enemy", { getters: seen });

const point = arg.custom("point", (value) =>
  Number.isFinite(value?.x) && Number.isFinite(value?.y) ? value : undefined,
);

export const Drone = defineClass("Drone", {
  getters: { ...seen, canZap },
  methods: {
    moveTo: luaMethod([arg.either(arg.object(Enemy), point)], moveTo),
    zap: luaMethod([arg.object(Enemy)], (drone, victim) => zap(caller().context.world, drone, victim)),
  },
});

/** Declares a function of no arguments, whose body gets the caller's world and team. */
const forTeam = (body) =>
  luaFunction([], () => {
    const { world, team } = caller().context;
    return body(world, team);
  });

export const globals = {
  drones: forTeam((world, team) => dronesOf(world, team).map((drone) => Drone.wrap(drone))),
  enemies: forTeam((world, team) => {
    // This is more work than a call's usual price covers.
    spendFuel(200);
    return dronesOf(world, 1 - team)
      .filter((drone) => canSee(world, team, drone))
      .map((drone) => Enemy.wrap(drone));
  }),
  gems: forTeam((world) => world.gems),
  home: forTeam((_, team) => BASES[team]),
  score: forTeam((world, team) => values(world.scores[team], world.scores[1 - team])),
  build: forTeam(build),
};
