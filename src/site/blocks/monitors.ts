/** Monitors that are blocks. Those of one kind and owner that face one way join into rectangles, each of which is one screen. */
import { cellsOfBlocks, Monitor, monitorPeripheral } from "../../../apis/devices/monitor.js";
import type { Peripheral } from "../../computer/index.js";
import type { Size } from "../../computer/terminal/index.js";
import type { Block } from "../../world/block.js";
import { facingOf } from "../../world/blocks/behaviour.js";
import { DIRECTIONS, type Direction, type Facing, opposite, type Position, step, turn } from "../../world/position.js";
import { PositionMap } from "../../world/position-map.js";
import type { Site } from "../site.js";

interface Rectangle extends Size {
  readonly places: readonly Position[];
}

interface Screen extends Rectangle {
  readonly block: string;
  readonly peripheral: Peripheral;
}

/** A wall of monitors is divided from its corner, but no further than this many blocks from the one asked for. */
const LARGEST_WALL = 1024;

export class Monitors {
  private readonly screens = new PositionMap<Screen>();
  private readonly stale = new Set<Screen>();

  constructor(private readonly site: Site) {
    site.world.watch((position) => {
      if (this.screens.size === 0) return;
      const isMonitor = site.world.changedAt(position)?.is("computercraft:monitor");
      for (const place of [position, ...(isMonitor ? DIRECTIONS.map((side) => step(position, side)) : [])]) {
        const screen = this.screens.get(place);
        if (screen) this.stale.add(screen);
      }
    });
  }

  peripheralAt(position: Position): Peripheral | undefined {
    if (!this.screens.get(position)) this.divide(position);
    return this.screens.get(position)?.peripheral;
  }

  /** Divides the walls that have changed again, and answers with their places. */
  refresh(): Position[] {
    if (this.stale.size === 0) return [];
    const stale = [...this.stale];
    const done = new PositionMap<true>();
    const changed: Position[] = [];
    this.stale.clear();
    for (const { places, block } of stale) {
      for (const place of places) if (this.site.world.get(place).text !== block) this.screens.set(place, undefined);
    }
    for (const place of stale.flatMap(({ places }) => places)) {
      if (done.get(place) || !this.screens.get(place)) continue;
      for (const divided of this.divide(place)) {
        done.set(divided, true);
        changed.push(divided);
      }
    }
    return changed;
  }

  /** Each new screen takes over an old one that it overlaps, so that programs get `monitor_resize`. */
  private divide(position: Position): Position[] {
    const { world, settings } = this.site;
    const block = world.get(position);
    const rectangles = this.rectanglesAt(position, block);
    const reused = new Set<Peripheral>();
    for (const rectangle of rectangles) {
      const old = rectangle.places
        .map((place) => this.screens.get(place))
        .find((one) => one && !reused.has(one.peripheral));
      const cells = cellsOfBlocks(rectangle);
      const peripheral =
        old?.peripheral ?? monitorPeripheral(new Monitor(cells, block.name.endsWith("_advanced"), 1, settings));
      if (old) (peripheral.model as Monitor).setCells(cells);
      reused.add(peripheral);
      const screen = { ...rectangle, block: block.text, peripheral };
      for (const place of rectangle.places) this.screens.set(place, screen);
    }
    return rectangles.flatMap(({ places }) => places);
  }

  private rectanglesAt(start: Position, block: Block): Rectangle[] {
    const { world, settings } = this.site;
    const facing = facingOf<Facing>(block);
    const { orientation } = block.state;
    const right = turn(facing, -1);
    const up: Direction = orientation === "north" ? "up" : orientation === "up" ? opposite(facing) : facing;
    const free = new PositionMap<true>();
    const wall = [{ place: start, column: 0, row: 0 }];
    free.set(start, true);
    for (const { place, column, row } of wall) {
      const steps = [
        [right, 1, 0],
        [opposite(right), -1, 0],
        [up, 0, 1],
        [opposite(up), 0, -1],
      ] as const;
      for (const [side, across, along] of steps) {
        const next = step(place, side);
        if (wall.length >= LARGEST_WALL || free.get(next) || world.changedAt(next)?.text !== block.text) continue;
        if (world.placedBy(next) !== world.placedBy(start)) continue;
        free.set(next, true);
        wall.push({ place: next, column: column + across, row: row + along });
      }
    }
    world.updates.count += wall.length;
    return wall
      .sort((a, b) => a.row - b.row || a.column - b.column)
      .flatMap(({ place }) => {
        const places: Position[] = [];
        let line: Position[] = [];
        for (let at = place; free.get(at) && line.length < settings.monitorWidth; at = step(at, right)) line.push(at);
        const width = line.length;
        while (width > 0 && line.every((at) => free.get(at)) && places.length < width * settings.monitorHeight) {
          places.push(...line);
          line = line.map((at) => step(at, up));
        }
        for (const at of places) free.set(at, undefined);
        return width > 0 ? [{ places, width, height: places.length / width }] : [];
      });
  }
}
