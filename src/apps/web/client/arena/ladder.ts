/** The ranking and the latest matches. */
import type { Ladder, LadderBot, LadderMatch, LadderSide } from "../../../../protocol/index.js";
import type { Session } from "../session.js";
import { button, field, select } from "../ui/controls.js";
import { ask, askToRisk } from "../ui/dialog.js";
import { box, type Child, element, fill, onAbort, span } from "../ui/dom.js";
import { chooseLevels } from "./levels.js";

const REFRESH_MS = 1500;

const labelOf = ({ name, owner }: Pick<LadderBot, "name" | "owner">): string => `${name} (${owner ?? "built in"})`;

function go(path: string): void {
  location.hash = `#/arena/${path}`;
}

/** The columns that a phone leaves out, so that the buttons and links at the end of a row stay in sight. */
const DETAILS = ["Won", "Drawn", "Lost", "When", "Level"];

function table(label: string, headings: readonly string[], rows: readonly Child[][]): HTMLElement {
  const row = (tag: "th" | "td", cells: readonly Child[]): HTMLElement =>
    element(
      "tr",
      {},
      ...cells.map((cell, index) =>
        element(tag, { className: DETAILS.includes(headings[index]) ? "wide-only" : "" }, cell),
      ),
    );
  const head = row("th", headings);
  const body = rows.map((cells) => row("td", cells));
  return box(
    "card arena-table",
    element("table", { ariaLabel: label }, element("thead", {}, head), element("tbody", {}, ...body)),
  );
}

function challenge(
  session: Session,
  { levels, allLevels }: Ladder,
  own: readonly LadderBot[],
  opponent: LadderBot,
): Promise<boolean> {
  const bot = select(Object.fromEntries(own.map(({ id, name }) => [id, name])));
  const level = select(
    Object.fromEntries(
      allLevels.filter(({ name }) => levels.includes(name)).map(({ name, game }) => [name, `${name} · ${game}`]),
    ),
  );
  return ask({
    title: `Challenge ${labelOf(opponent)}`,
    body: [field("Your bot", bot), field("Level", level)],
    confirm: "Play",
    async submit() {
      const { match } = await session.client.request("challenge", {
        bot: bot.value,
        opponent: opponent.id,
        level: level.value,
      });
      go(`match/${match}`);
    },
  });
}

function actionsFor(session: Session, ladder: Ladder, bot: LadderBot): HTMLElement {
  const { user } = session;
  const own = ladder.bots.filter(({ owner }) => owner === user.name);
  const isOwn = bot.owner === user.name;
  const remove = async (): Promise<void> => {
    const isSure = await askToRisk(`Remove ${labelOf(bot)}?`, "Its code and its rating will be deleted.", "Remove");
    if (isSure) await session.client.request("removeBot", { bot: bot.id });
  };
  return box(
    "row arena-actions",
    (isOwn || (user.admin && bot.owner !== null)) && button({ label: "Remove", run: remove }),
    (isOwn || bot.owner === null) && button({ label: isOwn ? "Edit" : "Copy", run: () => go(`edit/${bot.id}`) }),
    own.length > 0 && button({ label: "Challenge", run: () => challenge(session, ladder, own, bot) }),
  );
}

const sideOf = (side: LadderSide, hasWon: boolean): HTMLElement =>
  span(
    hasWon ? "arena-winner" : "",
    labelOf(side),
    side.error !== null && element("span", { className: "badge", title: side.error }, "failed"),
  );

function matchRow({ id, playedAt, level, game, canBeWatched, sides: [first, second], outcome }: LadderMatch): Child[] {
  const when = new Date(playedAt).toLocaleString(undefined, { dateStyle: "short", timeStyle: "short" });
  const watch = canBeWatched && element("a", { href: `#/arena/match/${id}` }, "Watch");
  return [
    when,
    game ? `${level} · ${game}` : level,
    sideOf(first, outcome === 1),
    span("arena-score", `${first.score} : ${second.score}`),
    sideOf(second, outcome === 0),
    watch,
  ];
}

export function ladderView(session: Session, signal: AbortSignal): HTMLElement {
  const [waiting, tables] = [span("muted"), box("stack")];
  const show = (ladder: Ladder): void => {
    const ranking = ladder.bots.map((bot, index) => [
      ...[index + 1, bot.name, bot.owner ?? "built in", bot.rating, bot.won, bot.drawn, bot.lost].map(String),
      actionsFor(session, ladder, bot),
    ]);
    waiting.textContent = ladder.waiting === 0 ? "" : `Your matches still to play: ${ladder.waiting}`;
    fill(
      tables,
      table("Ladder", ["#", "Bot", "Owner", "Rating", "Won", "Drawn", "Lost", ""], ranking),
      element("h2", {}, "Latest matches"),
      ladder.matches.length === 0
        ? box("empty", "Submit a bot, and it plays its first matches at once.")
        : table(
            "Latest matches",
            ["When", "Level", "Challenger", "Score", "Opponent", ""],
            ladder.matches.map(matchRow),
          ),
    );
  };

  let shown = "";
  const refresh = async (): Promise<void> => {
    if (!session.isConnected || (document.hidden && shown)) return;
    // A request that is lost with its connection is simply made again at the next refresh.
    const ladder = await session.client.request("ladder", {}).catch(() => undefined);
    if (!ladder || JSON.stringify(ladder) === shown) return;
    shown = JSON.stringify(ladder);
    show(ladder);
  };
  const timer = setInterval(refresh, REFRESH_MS);
  onAbort(signal, () => clearInterval(timer));
  void refresh();

  const head = box(
    "page-head",
    element("h1", {}, "Arena"),
    waiting,
    session.user.admin && button({ label: "Levels", run: () => chooseLevels(session) }),
    button({ label: "New bot", run: () => go("edit") }, "primary"),
  );
  return box("page", head, tables);
}
