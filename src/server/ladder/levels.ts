/** The levels that the ladder can play, and an admin's choice among them. */

import { readFileSync } from "node:fs";
import { GAME_TYPES, type Level, parseLevel } from "../../arena/index.js";
import { stockNames, stockPath } from "../../node/contest/stock.js";
import { type LadderChoice, type LadderLevel, type LadderSource, Refusal } from "../../protocol/index.js";
import { refusing } from "../../site/messages.js";
import type { Store, Table } from "../store/store.js";

const CHOICE = "choice";
const FIRST_CHOICE: LadderChoice = {
  levels: ["citadels", "crossfire"],
  gameTypes: GAME_TYPES.map(({ title }) => title),
};

interface StoredLevel extends LadderSource {
  readonly game: string;
}

/** Lines that add bots are left out, since a match is between two. */
export const readLevel = (name: string, source: string): Level =>
  refusing("invalid", () => ({ ...parseLevel(source, name), robots: [] }));

export class Levels {
  private readonly added: Table<StoredLevel>;
  private readonly choices: Table<LadderChoice>;
  private readonly stock = new Map(
    stockNames(".level").map((name): [string, StoredLevel] => {
      const source = readFileSync(stockPath(name, ".level"), "utf8");
      return [name, { source, game: readLevel(name, source).gameType.title }];
    }),
  );

  constructor(store: Store) {
    this.added = store.table("ladder-levels");
    this.choices = store.table("ladder-choice");
  }

  get all(): LadderLevel[] {
    const levels = [...new Map([...this.stock, ...this.added.records])];
    return levels.map(([name, { game }]) => ({ name, game, isStock: !this.added.get(name) }));
  }

  get choice(): LadderChoice {
    return this.choices.get(CHOICE) ?? FIRST_CHOICE;
  }

  /** The names of the levels that are played. There is always one. */
  get inPlay(): string[] {
    const chosen = this.chosenBy(this.choice);
    return chosen.length > 0 ? chosen : this.chosenBy(FIRST_CHOICE);
  }

  get(name: string): LadderSource & { readonly name: string } {
    const level = this.added.get(name) ?? this.stock.get(name);
    if (level) return { name, ...level };
    throw new Refusal("not_found", `There is no level named ${name}.`);
  }

  async choose(wanted: Partial<LadderChoice>): Promise<void> {
    const { levels = this.choice.levels, gameTypes = this.choice.gameTypes } = wanted;
    for (const name of wanted.levels ?? []) this.get(name);
    if (this.chosenBy({ levels, gameTypes }).length === 0) {
      throw new Refusal("invalid", "Choose at least one level whose game type is chosen too.");
    }
    await this.choices.update(CHOICE, () => ({ levels, gameTypes }));
  }

  checkName(name: string): void {
    if (this.stock.has(name)) throw new Refusal("invalid", `${name} is the name of a level that comes with Moonrack.`);
  }

  /** It is chosen from the start, and so is its game type. */
  async add(name: string, level: LadderSource): Promise<void> {
    const game = readLevel(name, level.source).gameType.title;
    await this.added.update(name, () => ({ ...level, game }));
    await this.choices.update(CHOICE, ({ levels, gameTypes } = FIRST_CHOICE) => ({
      levels: [...new Set([...levels, name])],
      gameTypes: [...new Set([...gameTypes, game])],
    }));
  }

  async remove(name: string): Promise<void> {
    if (!this.added.get(name)) throw new Refusal("not_found", `No level named ${name} has been added.`);
    await this.added.remove(name);
    await this.choices.update(
      CHOICE,
      (choice) => choice && { ...choice, levels: choice.levels.filter((other) => other !== name) },
    );
  }

  private chosenBy({ levels, gameTypes }: LadderChoice): string[] {
    return this.all
      .filter(({ name, game }) => levels.includes(name) && gameTypes.includes(game))
      .map(({ name }) => name);
  }
}
