import type { z } from "zod";
import { Refusal, type Requests } from "../../protocol/index.js";
import { REQUESTS } from "../../protocol/requests.js";
import type { Session } from "./session.js";

/** What a request that reaches a disk or the store counts as, in messages. */
const USUAL_COST = 100;

/** Its result, or that of its promise, is the reply. It throws `Refusal` to refuse. */
export type Handler<Type extends keyof Requests> = (fields: Requests[Type], session: Session) => unknown;

interface Handling {
  readonly schema: z.ZodType;
  readonly handler: (fields: never, session: Session) => unknown;
  readonly cost: number;
  /** Its reply may take long, and holds up none of the session's other messages. Its handler must bound how many wait. */
  readonly isSlow: boolean;
}

/** Says in a few words why a message does not fit its schema. */
export function describeMisfit({ issues: [issue] }: z.ZodError): string {
  return `${issue.path.join(".") || "message"}: ${issue.message}`;
}

/** The requests that a session may make, by type. Each handler must check access for itself. */
export class RequestTable {
  private readonly handlings = new Map<string, Handling>();

  add<Type extends keyof Requests>(
    type: Type,
    handler: Handler<Type>,
    { cost = USUAL_COST, isSlow = false } = {},
  ): void {
    this.handlings.set(type, { schema: REQUESTS[type], handler, cost, isSlow });
  }

  addForAdmins<Type extends keyof Requests>(type: Type, handler: Handler<Type>): void {
    this.add(type, (fields, session) => {
      if (!session.user.admin) throw new Refusal("forbidden", "This is for admins only.");
      return handler(fields, session);
    });
  }

  costOf(type: string): number {
    return this.handlings.get(type)?.cost ?? USUAL_COST;
  }

  isSlow(type: string): boolean {
    return this.handlings.get(type)?.isSlow ?? false;
  }

  handle(message: { readonly type: string }, session: Session): unknown {
    const handling = this.handlings.get(message.type);
    if (!handling)
      throw new Refusal("invalid", `There is no request of type ${JSON.stringify(message.type.slice(0, 40))}.`);
    const parsed = handling.schema.safeParse(message);
    if (!parsed.success) throw new Refusal("invalid", `Bad ${message.type} request: ${describeMisfit(parsed.error)}.`);
    return handling.handler(parsed.data as never, session);
  }
}
