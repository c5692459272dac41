/** The ranking and the latest matches. */
import type { Ladder, LadderBot, LadderMatch, LadderSide } from "../../../../protocol/index.js";
import type { Session } from "../session.js";
import { button, field, select } from "../ui/controls.js";
import { ask, askToRisk } from "../ui/dialog.js";
import { box, type Child, element, keepFresh, span } from "../ui/dom.js";
import { formatTime } from "../ui/format.js";
import { Table } from "../ui/table.js";
import { toast } from "../ui/toast.js";
import { chooseLevels } from "./levels.js";

const REFRESH_MS = 1500;

const labelOf = ({ name, owner }: Pick<LadderBot, "name" | "owner">): string => `${name} (${owner ?? "built in"})`;

function go(path: string): void {
  location.hash = `#/arena/${path}`;
}

const ownBots = ({ user }: Session, { bots }: Ladder): LadderBot[] => bots.filter(({ owner }) => owner === user.name);

async function challenge(session: Session, opponent: LadderBot, signal: AbortSignal): Promise<void> {
  const ladder = await session.request("ladder", {});
  const { levels, allLevels } = ladder;
  const bot = select(Object.fromEntries(ownBots(session, ladder).map(({ id, name }) => [id, name])));
  const level = select(
    Object.fromEntries(
      allLevels.filter(({ name }) => levels.includes(name)).map(({ name, game }) => [name, `${name} · ${game}`]),
    ),
  );
  const body = [field("Your bot", bot), field("Level", level)];
  if (!(await ask({ title: `Challenge ${labelOf(opponent)}`, body, confirm: "Play" }))) return;
  toast("The match is being played.");
  const terms = { bot: bot.value, opponent: opponent.id, level: level.value };
  const { match } = await session.request("challenge", terms);
  if (!signal.aborted) go(`match/${match}`);
}

function actionsFor(session: Session, ladder: Ladder, bot: LadderBot, signal: AbortSignal): HTMLElement {
  const { user } = session;
  const isOwn = bot.owner === user.name;
  const remove = async (): Promise<void> => {
    const isSure = await askToRisk(`Remove ${labelOf(bot)}?`, "Its code and its rating will be deleted.", "Remove");
    if (isSure) await session.request("removeBot", { bot: bot.id });
  };
  return box(
    "row",
    (isOwn || (user.admin && bot.owner !== null)) && button({ label: "Remove", run: remove }),
    (isOwn || bot.owner === null) && button({ label: isOwn ? "Edit" : "Copy", run: () => go(`edit/${bot.id}`) }),
    ownBots(session, ladder).length > 0 && button({ label: "Challenge", run: () => challenge(session, bot, signal) }),
  );
}

const sideOf = (side: LadderSide, hasWon: boolean): HTMLElement =>
  span(
    hasWon ? "arena-winner" : "",
    labelOf(side),
    side.error !== null && element("span", { className: "badge", title: side.error }, "failed"),
  );

function matchRow({ id, playedAt, level, game, canBeWatched, sides: [first, second], outcome }: LadderMatch): Child[] {
  const watch = canBeWatched && element("a", { href: `#/arena/match/${id}` }, "Watch");
  return [
    formatTime(playedAt),
    game ? `${level} · ${game}` : level,
    sideOf(first, outcome === 1),
    span("arena-score", `${first.score} : ${second.score}`),
    sideOf(second, outcome === 0),
    watch,
  ];
}

export function ladderView(session: Session, signal: AbortSignal): HTMLElement {
  const waiting = span("muted");
  const ranking = new Table(
    "Ladder",
    ["#", "Bot", "Owner", "Rating", "Won", "Drawn", "Lost", ""],
    ["Won", "Drawn", "Lost"],
  );
  const matches = new Table(
    "Latest matches",
    ["When", "Level", "Challenger", "Score", "Opponent", ""],
    ["When", "Level"],
  );
  const empty = box("empty", "Submit a bot, and it plays its first matches at once.");
  const refresh = async (): Promise<void> => {
    const ladder = await session.request("ladder", {});
    const cellsOf = (bot: LadderBot, index: number): Child[] => [
      ...[index + 1, bot.name, bot.owner ?? "built in", bot.rating, bot.won, bot.drawn, bot.lost].map(String),
      actionsFor(session, ladder, bot, signal),
    ];
    waiting.textContent = ladder.waiting === 0 ? "" : `Your matches still to play: ${ladder.waiting}`;
    ranking.show(ladder.bots.map((bot, index) => ({ key: bot.id, cells: cellsOf(bot, index) })));
    matches.show(ladder.matches.map((match) => ({ key: match.id, cells: matchRow(match) })));
    empty.hidden = ladder.matches.length > 0;
    matches.element.hidden = !empty.hidden;
  };
  void keepFresh(refresh, REFRESH_MS, signal);

  const head = box(
    "page-head",
    element("h1", {}, "Arena"),
    waiting,
    session.user.admin && button({ label: "Levels", run: () => chooseLevels(session) }),
    button({ label: "New bot", run: () => go("edit") }, "primary"),
  );
  return box("page arena-ladder", head, ranking.element, element("h2", {}, "Latest matches"), empty, matches.element);
}
