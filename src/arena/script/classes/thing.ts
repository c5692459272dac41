/** The methods that most things share. */
import { arg, LuaError } from "../../../sandbox/index.js";
import type { Body } from "../../game/body.js";
import { Cargo, Flag } from "../../game/items.js";
import { Ship } from "../../game/ship.js";
import type { Thing } from "../../game/thing.js";
import { ObjType } from "../../rules.js";
import { teamCode } from "../constants.js";
import { change, changing, getter, setter, teamArg, textArg } from "../declare.js";
import { handleOf, handleOrNil } from "../handles.js";
import { copyOf, fewestPoints, setGeometry } from "../making.js";
import { placeArg, takePlaces, toPoint, toPoints } from "../point.js";

const getObjType = getter("ObjType", "Its type.", ({ kind }: Thing) => ObjType[kind]);
const getTeamIndex = getter("integer", "Its team, from 1, or a `Team`.", ({ team }: Thing) => teamCode(team));

/** Only the level editor looks at this. */
const selected = new WeakSet<Thing>();

function setTeam(thing: Thing, team: number): void {
  if (thing instanceof Ship && !thing.game.teams[team]) throw new LuaError("bad argument #1 (there is no such team)");
  thing.assign(team);
}

export const object = {
  getObjType,
  getTeamIndex,
  setTeam: change("(team)", "Gives it to a team. A ship starts again.", [teamArg], setTeam),
  getId: getter("integer", "The id that the level gave it, or a negative number.", ({ id }: Thing) => id),
  setId: setter<Thing, "id">("id", "Sets the id by which `bf:findObjectById` finds it.", arg.integer),
  getPos: getter("point", "Its place. That of a polygon is its centroid.", (thing: Thing) => toPoint(thing)),
  setPos: change("(place)", "Moves it.", [placeArg], (thing: Thing, place) => {
    if (thing.points.length > 0) thing.game.reshape(thing, thing.pointsAt(place));
  }),
  getGeom: getter("point|point[]", "Its points, or its place if it has only one.", (thing: Thing) =>
    fewestPoints(thing) > 1 || thing.kind === "Teleporter" ? toPoints(thing.points) : toPoint(thing),
  ),
  setGeom: change("()", "Sets its points, from a table or one by one.", [arg.rest(arg.any)], (thing: Thing, args) =>
    setGeometry(thing, takePlaces(args)[0]),
  ),
  getRad: getter("number", "Its radius, if it is round.", ({ radius }: Thing) => radius),
  getVel: getter("point", "Its velocity, in units a second.", ({ vx, vy }: Thing) => toPoint({ x: vx, y: vy })),
  getOwner: getter("PlayerInfo?", "Who flies, fired or built it.", ({ owner }: Thing) => handleOrNil(owner)),
  setOwner: change("(name)", "Gives it to the player of that name.", [textArg], (thing: Thing, name) => {
    if (thing instanceof Ship) return;
    thing.owner = thing.game.ships.find(({ player }) => player.name === name)?.player ?? thing.owner;
  }),
  removeFromGame: change("()", "Removes it for good.", [], (thing: Thing) => thing.game.remove(thing)),
  clone: getter("Object", "A new object of its type, team and shape, for `bf:addItem`.", (thing: Thing) =>
    handleOf(changing(() => copyOf(thing))),
  ),
  isSelected: getter("boolean", "What `setSelected` last set.", (thing: Thing) => selected.has(thing)),
  setSelected: change(
    "(isSelected)",
    "Sets a mark that has no effect on the game.",
    [arg.boolean],
    (thing: Thing, isSelected) => (isSelected ? selected.add(thing) : selected.delete(thing)),
  ),

  // The names of 2010.
  getLoc: getter("Point", "As `getPos`, in the style of 2010.", (thing: Thing) => toPoint(thing, true)),
  getTeamIndx: getTeamIndex,
  getClassID: getObjType,
};

const goalOf = (thing: Thing): Thing | undefined => (thing instanceof Flag ? thing.goal : undefined);

export const item = {
  ...object,
  getShip: getter("Robot?", "The ship that carries it.", (thing: Thing) =>
    handleOrNil(thing instanceof Cargo ? thing.carrier : undefined),
  ),
  isInCaptureZone: getter("boolean", "Whether it has been left in a goal zone.", (thing: Thing) => !!goalOf(thing)),
  getCaptureZone: getter("GoalZone?", "The goal zone that it has been left in.", (thing: Thing) =>
    handleOrNil(goalOf(thing)),
  ),
};

export const setVel = change("(velocity)", "Sets its velocity.", [placeArg], (thing: Thing, { x, y }) =>
  Object.assign(thing, { vx: x, vy: y }),
);

export const moving = {
  ...item,
  setVel,
  getAngle: getter("number", "The way that it points.", ({ angle }: Body) => angle),
  setAngle: setter<Body, "angle">("angle", "Sets the way that it points.", arg.finite),
};
