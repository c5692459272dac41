import type { IncomingMessage } from "node:http";
import type { Logger } from "pino";
import type { Settings } from "../../base/settings/index.js";
import { Refusal, SUSPENDED } from "../../protocol/index.js";
import { FailedSignIns } from "../failed-sign-ins.js";
import type { Accounts, User } from "../store/accounts.js";
import type { Store } from "../store/store.js";

export interface AuthenticatorOptions {
  /** Those whose pages may use the server, besides its own. */
  readonly origins: readonly string[];
  /** Whether every connection comes from a reverse proxy that sets `X-Forwarded-For`. */
  readonly trustProxy: boolean;
  readonly settings: Pick<Settings, "signInAttempts">;
}

/** The token or invite is no good, so trying again will not help. */
export class SignInRefusal extends Refusal {
  constructor(message: string) {
    super("forbidden", message);
  }
}

const UNKNOWN_TOKEN = "The server does not know that token. It may be mistyped, revoked, or from a link that was used.";

function unlessSuspended(user: User): User {
  if (user.suspended) throw new SignInRefusal(SUSPENDED);
  return user;
}

/** Only browsers send an origin, and only they need to be kept from acting for another site's page. */
export const isOwnOrigin = ({ headers: { origin, host } }: IncomingMessage): boolean =>
  origin === undefined || (URL.canParse(origin) && new URL(origin).host === host?.toLowerCase());

/** Decides who may come in. */
export class Authenticator {
  failures = 0;
  private readonly failed: FailedSignIns;

  constructor(
    private readonly store: Store,
    private readonly accounts: Accounts,
    private readonly options: AuthenticatorOptions,
    private readonly log: Logger,
  ) {
    this.failed = new FailedSignIns(options.settings.signInAttempts);
  }

  addressOf({ headers, socket }: IncomingMessage): string {
    // Only the last entry was written by the proxy. The client can write any before it.
    const forwarded = this.options.trustProxy ? `${headers["x-forwarded-for"] ?? ""}`.split(",").at(-1)?.trim() : "";
    return forwarded || (socket.remoteAddress ?? "");
  }

  allowsOrigin(request: IncomingMessage): boolean {
    return isOwnOrigin(request) || this.options.origins.includes(`${request.headers.origin}`);
  }

  async signIn(request: IncomingMessage, token: string): Promise<User> {
    return unlessSuspended(await this.attempt(request, UNKNOWN_TOKEN, () => this.accounts.identify(token)));
  }

  /** Also takes the token of the first admin's link, and then answers the one that has replaced it. */
  signInOrClaim(request: IncomingMessage, secret: string): Promise<{ user: User; token?: string }> {
    return this.attempt(request, UNKNOWN_TOKEN, async () => {
      const token = await this.accounts.claim(secret);
      const user = await this.accounts.identify(token ?? secret);
      return user && { user: unlessSuspended(user), ...(token && { token }) };
    });
  }

  /** Takes up an invite, and answers the new user's token. */
  redeem(request: IncomingMessage, code: string, name: string): Promise<string> {
    const problem = "That invite is not valid. It may have been used, or have expired.";
    return this.attempt(request, problem, () => this.accounts.redeem(code, name));
  }

  private async attempt<Result>(
    request: IncomingMessage,
    problem: string,
    check: () => Promise<Result | undefined>,
  ): Promise<Result> {
    const address = this.addressOf(request);
    const refusal = this.failed.refusalFor(address);
    if (refusal) throw new Refusal("limit", refusal);
    // `moonrack user` may have made or revoked the token a moment ago.
    await this.store.refresh();
    const result = await check();
    if (result !== undefined) return result;
    this.failures++;
    this.log.warn({ address }, "sign-in failed");
    this.failed.count(address);
    throw new SignInRefusal(problem);
  }
}
