import { resolve } from "node:path";
import type { Logger } from "pino";
import type { Settings } from "../base/settings/index.js";
import type { EngineName } from "../lua/index.js";
import type { WorldFile } from "../node/storage/index.js";
import { Medium } from "../world/medium.js";
import { recordAddress } from "./address.js";
import type { ClusterNode } from "./cluster/node.js";
import { type Closable, EXTENSIONS } from "./extensions.js";
import { Game } from "./game/game.js";
import { GameRunner } from "./game/runner.js";
import type { ComputerHost } from "./hosting/host.js";
import { placeEverything } from "./hosting/placement.js";
import { Pool } from "./hosting/pool.js";
import { Viewers } from "./hosting/viewers.js";
import { Authenticator, type AuthenticatorOptions } from "./http/authenticator.js";
import { Listener, type ListenOptions } from "./http/listener.js";
import { Routes } from "./http/routes.js";
import { RequestTable } from "./sessions/requests.js";
import { Sessions } from "./sessions/sessions.js";
import { Accounts, FIRST_ADMIN } from "./store/accounts.js";
import { Directory } from "./store/directory.js";
import { ensureAdmin } from "./store/first-admin.js";
import type { Store } from "./store/store.js";
import { WorldStore } from "./store/world-store.js";

export interface ServerOptions extends AuthenticatorOptions, ListenOptions {
  readonly settings: Settings;
  readonly workers: number;
  readonly engine?: EngineName;
  /** The paths of the operator's plugins. */
  readonly plugins: readonly string[];
}

/** What a server is given in place of its own store, when it is one of several. */
export interface Membership {
  readonly store: Store;
  /** Called once the server has its accounts, directory and pool. */
  enlist(server: Server): ClusterNode;
}

/** The main process of `moonrack serve`. It runs no Lua: it checks, routes, and keeps its workers alive. */
export class Server {
  readonly settings: Settings;
  readonly medium = new Medium();
  readonly requests = new RequestTable();
  readonly store: Store;
  readonly accounts: Accounts;
  readonly directory: Directory;
  readonly pool: Pool;
  readonly cluster: ClusterNode | undefined;
  /** How sessions reach computers. */
  readonly host: ComputerHost;
  readonly viewers: Viewers;
  readonly authenticator: Authenticator;
  readonly routes: Routes;
  readonly sessions: Sessions;
  /** Known once it has started. */
  game: Game | undefined;
  private readonly listener: Listener;
  private readonly opened: Closable[] = [];

  /** @param world It must be open with the right to run it, and stay open until the server has closed. */
  constructor(
    readonly world: WorldFile,
    readonly options: ServerOptions,
    readonly log: Logger,
    membership?: Membership,
  ) {
    const { settings, workers, engine, plugins } = options;
    this.settings = settings;
    this.listener = new Listener(options);
    this.store = membership?.store ?? new WorldStore(world);
    this.accounts = new Accounts(this.store);
    this.directory = new Directory(this.store);
    const setup = {
      world: resolve(world.database.name),
      settings,
      engine,
      plugins,
      clustered: membership !== undefined,
    };
    this.pool = new Pool(workers, setup, this.medium, log);
    this.cluster = membership?.enlist(this);
    this.host = this.cluster?.host ?? this.pool;
    this.viewers = new Viewers(this.host, this.directory, this.logError);
    this.authenticator = new Authenticator(this.store, this.accounts, options, log);
    this.routes = new Routes(this.authenticator, this.logError);
    this.sessions = new Sessions(this);
  }

  /** Where a client on this machine can reach it, once it has started. */
  get url(): string {
    return this.listener.url;
  }

  /** Answers the token for the first admin's link, until one has been used. Close the server even if this fails. */
  async start(): Promise<string | undefined> {
    const { pool, store } = this;
    const gameName = await pool.ready();
    if (gameName !== undefined) this.game = new Game(this, gameName);
    for (const extension of EXTENSIONS) {
      const closable = await extension(this);
      if (closable) this.opened.push(closable);
    }
    await this.listener.listen(this.routes, this.logError);
    await recordAddress(store, { url: this.url, certificate: this.options.tls?.cert });
    const token = await (this.cluster ? this.cluster.start() : this.standAlone());
    store.follow(this.logError);
    this.log.info({ url: this.url, workers: pool.workers.map(({ pid }) => pid) }, "listening");
    return token;
  }

  /** Answers whether every computer was saved. */
  async close(): Promise<boolean> {
    this.listener.stopAccepting();
    const sessionsClosed = this.sessions.close();
    for (const closable of this.opened.splice(0).reverse()) await closable.close();
    const isStored = (await this.cluster?.close()) ?? true;
    await this.pool.pause();
    await this.game?.runner?.stop();
    const [isSaved] = await Promise.all([this.pool.close(), sessionsClosed]);
    this.listener.dropConnections();
    await recordAddress(this.store, undefined).catch(this.logError);
    await this.store.close();
    return isStored && isSaved;
  }

  readonly logError = (error: unknown): void => this.log.error({ err: error }, "internal error");

  private async standAlone(): Promise<string | undefined> {
    const { world, accounts, directory, game } = this;
    await ensureAdmin(world, accounts, directory);
    placeEverything(this);
    await game?.publishSignedIn();
    if (game) game.runner = new GameRunner(this, game);
    return accounts.issueLink(FIRST_ADMIN);
  }
}
