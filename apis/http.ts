/** The native half of the `http` API. Each function starts something that ends in an event; the ROM does the waiting. */

import { overLimit } from "../src/base/settings/index.js";
import type { Handle } from "../src/computer/fs/handle.js";
import {
  type Address,
  type Allowance,
  costOf,
  type HeaderList,
  HttpClient,
  HttpError,
  type HttpResponse,
  type HttpSettings,
  parseHttpUrl,
  parseSocketUrl,
  type Resolver,
  type Target,
} from "../src/computer/http/index.js";
import type { Addon } from "../src/computer/index.js";
import {
  arg,
  defineApi,
  defineSavedFields,
  type HostResult,
  type HostValue,
  INTERRUPTED,
  isTable,
  LuaError,
  type LuaTable,
  type LuaValue,
  luaMethod,
  reserveMemory,
  spendFuel,
  typeNameOf,
  values,
} from "../src/lua/index.js";
import { type FileHandle, handleOnBytes, reading } from "./file-handle.js";
import { HEADER_OVERHEAD, type Http, WebSocketHandle } from "./websocket.js";

const USER_AGENT = "computercraft/1.120.2";
/** The longest timeout that the game accepts, in seconds. */
const LONGEST_TIMEOUT = 60;
/** Most of a request's work happens outside the computer's slices, so it is paid for at the start. */
export const REQUEST_FUEL = 50_000;
const TOKEN = /^[\w!#$%&'*+.^`|~-]+$/;
const HEADER_VALUE = /^[\t\x20-\x7e\x80-\xff]*$/;

/** A response's body is read like a file. It counts as memory until it is closed or Lua loses the handle. */
class ResponseHandle implements FileHandle {
  readonly handle: Handle;
  readonly head: Omit<HttpResponse, "body">;
  private readonly headBytes: number = 0;

  constructor(
    { body, ...head }: HttpResponse,
    readonly binary: boolean,
  ) {
    this.head = head;
    this.handle = handleOnBytes(body);
    for (const [name, value] of head.headers) this.headBytes += name.length + value.length + HEADER_OVERHEAD;
  }

  get luaBytes(): number {
    return this.headBytes + (this.handle.owner.file?.size ?? 0);
  }
}

defineSavedFields("http.Response", ResponseHandle);

export const responseApi = defineApi<ResponseHandle>("http.Response", {
  ...reading,

  "getResponseCode(): integer, string": "The status as a number and as text, such as 200 and 'OK'.",
  getResponseCode: luaMethod([], ({ head }) => values(head.status, head.statusText)),

  "getResponseHeaders(): table<string, string>": "A table of the headers. Several of one name are joined with commas.",
  getResponseHeaders: luaMethod([], ({ head }) => head.headers),
});

interface FieldTypes {
  string: string;
  number: number;
  boolean: boolean;
  table: LuaTable;
}

function badField(name: string, expected: string, got: LuaValue): LuaError {
  return new LuaError(`bad field '${name}' (${expected} expected, got ${typeNameOf(got)})`);
}

function field<Type extends keyof FieldTypes>(table: LuaTable, name: string, type: Type): FieldTypes[Type] | undefined {
  const value = table.get(name);
  if (value !== undefined && (isTable(value) ? "table" : typeof value) !== type) throw badField(name, type, value);
  return value as FieldTypes[Type] | undefined;
}

interface TargetOptions {
  readonly address: string;
  readonly headers?: LuaTable | undefined;
  readonly timeout?: number | undefined;
}

function targetOptions(table: LuaTable): TargetOptions {
  const address = field(table, "url", "string");
  if (address === undefined) throw badField("url", "string", undefined);
  return { address, headers: field(table, "headers", "table"), timeout: field(table, "timeout", "number") };
}

/** Entries that are not two strings are ignored, as in the game. */
export function checkHeaders({ address, headers }: TargetOptions, { httpHeaders }: HttpSettings): HeaderList {
  const list: [string, string][] = [];
  let bytes = 0;
  const count = (more: number) => {
    bytes += more;
    if (bytes > httpHeaders) throw new HttpError(overLimit("URL and headers are too large", "httpHeaders"));
  };
  count(address.length);
  for (const [name, value] of headers?.entries() ?? []) {
    count(HEADER_OVERHEAD);
    if (typeof name !== "string" || typeof value !== "string") continue;
    count(name.length + value.length);
    if (!TOKEN.test(name)) throw new LuaError(`Invalid header name '${name}'`);
    if (!HEADER_VALUE.test(value)) throw new LuaError(`The header '${name}' contains a prohibited character`);
    list.push([name, value]);
  }
  return list.some(([name]) => /^user-agent$/i.test(name)) ? list : [...list, ["User-Agent", USER_AGENT]];
}

/** The game takes 0 for no timeout. Here it is the longest. */
function checkTimeout({ timeout }: TargetOptions, { httpTimeout }: HttpSettings): number {
  const longest = Math.max(httpTimeout, LONGEST_TIMEOUT);
  if (timeout === undefined) return httpTimeout;
  if (timeout >= 0 && timeout <= longest) return timeout || longest;
  throw new LuaError(`timeout out of range (between 0 and ${longest})`);
}

function checkMethod(method: string, { httpHeaders }: HttpSettings): string {
  const name = method.length <= httpHeaders && TOKEN.test(method) ? method.toUpperCase() : undefined;
  if (name === undefined || name === "CONNECT") throw new LuaError("Unsupported HTTP method");
  return name;
}

type Event = readonly [name: string, ...args: HostValue[]];

/** Checks a target and starts work on it. Answers true, or false and the reason if it is refused at once. */
const begin: typeof start = (http, ...rest) => http.computer.outside("http", () => start(http, ...rest));

function start(
  { computer, client }: Http,
  options: TargetOptions,
  parse: (address: string) => Address,
  work: (target: Target) => Promise<Event | undefined>,
  failure: Event,
): HostResult {
  const { settings } = client;
  spendFuel(REQUEST_FUEL);
  try {
    const headers = checkHeaders(options, settings);
    const target = { headers, timeout: checkTimeout(options, settings), ...parse(options.address) };
    if (!settings.httpEnabled) throw new HttpError("Domain not permitted (--no-http or the httpEnabled setting)");
    reserveMemory(costOf(target));
    const outcome = work(target).catch(
      (error: HttpError): Event => [...failure, computer.adviser.filter(error.message)],
    );
    const release = computer.expectEvent({ stopsClock: true, instead: [...failure, INTERRUPTED] });
    void outcome.then((event) => {
      if (event && !client.isClosed) computer.queueAnswer(...event);
      release();
    });
    return true;
  } catch (error) {
    if (error instanceof HttpError) return values(false, computer.adviser.filter(error.message));
    throw error;
  }
}

interface RequestOptions extends TargetOptions {
  readonly body?: string;
  readonly binary?: boolean;
  readonly method?: string;
  readonly redirect?: boolean;
}

function requestOptions(first: LuaValue, rest: readonly LuaValue[]): RequestOptions {
  if (!isTable(first)) {
    return {
      address: arg.string.check(first, 1, []),
      body: arg.optional(arg.string).check(rest[0], 2, []),
      headers: arg.optional(arg.view).check(rest[1], 3, []),
      binary: arg.optional(arg.boolean).check(rest[2], 4, []),
    };
  }
  return {
    ...targetOptions(first),
    body: field(first, "body", "string"),
    binary: field(first, "binary", "boolean"),
    method: field(first, "method", "string"),
    redirect: field(first, "redirect", "boolean"),
  };
}

export const httpApi = defineApi<Http>("http", {
  "request(url, body, headers, binary)":
    "Starts a request from `(url, body, headers, binary)`, or from a table of those and `method`, `redirect` and " +
    "`timeout`. It ends in `http_success` with a response, or `http_failure` with a reason and perhaps a response.",
  request: luaMethod([arg.raw, arg.raw, arg.raw, arg.raw], (http, first, ...rest) => {
    const { client } = http;
    const options = requestOptions(first, rest);
    const { address, body, binary = false, redirect: followRedirects = true } = options;
    const method = checkMethod(options.method ?? (body === undefined ? "GET" : "POST"), client.settings);
    const eventOf = (response: HttpResponse): Event => {
      const handle = responseApi.bind(new ResponseHandle(response, binary));
      const succeeded = response.status >= 200 && response.status < 400;
      return succeeded ? ["http_success", address, handle] : ["http_failure", address, response.statusText, handle];
    };
    const work = (target: Target) => {
      if (!client.hasRoomForRequest) throw new LuaError(overLimit("Too many ongoing HTTP requests", "httpQueue"));
      reserveMemory(Math.min(body?.length ?? 0, client.settings.httpUpload));
      return client.request({ ...target, method, body, followRedirects }).then(eventOf);
    };
    return begin(http, options, parseHttpUrl, work, ["http_failure", address]);
  }),

  "checkURL(address): boolean, string?":
    "Starts finding whether a URL may be requested. It ends in `http_check` with true, or false and a reason.",
  checkURL: luaMethod([arg.string], (http, address) => {
    const { client } = http;
    const work = (target: Target) => {
      if (!client.hasRoomForRequest) throw new LuaError(overLimit("Too many ongoing checkUrl calls", "httpQueue"));
      return client.check(target).then((): Event => ["http_check", address, true]);
    };
    return begin(http, { address }, parseHttpUrl, work, ["http_check", address, false]);
  }),

  "websocket(url, headers): http.WebSocket|false, string?":
    "Starts opening a WebSocket from `(url, headers)`, or from a table of those and `timeout`. It ends in " +
    "`websocket_success` with a handle, or `websocket_failure` with a reason.",
  websocket: luaMethod([arg.raw, arg.raw], (http, first, second) => {
    const { client } = http;
    const options = isTable(first)
      ? targetOptions(first)
      : { address: arg.string.check(first, 1, []), headers: arg.optional(arg.view).check(second, 2, []) };
    const work = (target: Target) => {
      if (!client.hasRoomForSocket) throw new LuaError(overLimit("Too many websockets already open", "httpWebsockets"));
      return client.connect(target, new WebSocketHandle(http, options.address)).then(() => undefined);
    };
    return begin(http, options, parseSocketUrl, work, ["websocket_failure", options.address]);
  }),
});

/** Gives one computer the `http` API. `resolve` stands in for the system's DNS. */
export function httpAddon(resolve?: Resolver, allowance?: Allowance): Addon {
  let client: HttpClient | undefined;
  return {
    start(computer) {
      client = new HttpClient(computer.settings, (bytes) => computer.charge(bytes), resolve, allowance);
      return { http: httpApi.bind({ computer, client }) };
    },
    stop: () => client?.close(),
    heldBytes: () => client?.heldBytes ?? 0,
  };
}
