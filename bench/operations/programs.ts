/** Endless programs whose cost lies in what they have built, more than in any one operation. */
const forever = (setup: string, body: string): string => `${setup} while true do ${body} end`;

const collecting = (setup: string): string => forever(setup, "collectgarbage()");

export const PLAIN_LOOP = forever("local t = {}", "for i = 1, 100 do t[i] = (t[i] or 0) % 7 + math.abs(i) end");

export const PROGRAMS: Readonly<Record<string, string>> = {
  "a census of nothing": collecting(""),
  "a census of linked tables": collecting("local t for i = 1, 1e5 do t = { t } end"),
  "a census of one long string": collecting("local s, t = ('x'):rep(5e5), {} for i = 1, 1e5 do t[i] = s end"),
  "a census of equal long strings": forever(
    "local s, t = { [0] = ('x'):rep(4e6), ('xx'):rep(2e6) }, {}",
    "s[1] = ('xx'):rep(2e6) for i = 1, 2e4 do t[i] = s[i % 2] end collectgarbage()",
  ),
  "a census of nearly equal strings": collecting(
    "local t = {} for i = 1, 1000 do t[i] = ('x'):rep(1e4 + i) .. 'y' .. ('x'):rep(1e4 - i) end",
  ),
  "a census of many strings": collecting("local t = {} for i = 1, 5e4 do t[i] = ('x'):rep(500) .. i end"),
  "a census of a chain of weak keys": collecting(
    "local t, k = setmetatable({}, { __mode = 'k' }), {} for i = 1, 5e4 do local n = {} t[n], k = k, n end",
  ),
  "a census of weak tables": collecting(
    "local t, m = {}, { __mode = 'v' } for i = 1, 5e4 do t[i] = setmetatable({}, m) end",
  ),
  "a census of iterators": collecting("local t = {} for i = 1, 5e4 do t[i] = ('x'):gmatch('x') end"),
  "a census of coroutines": collecting(
    "local t = {} for i = 1, 2e4 do t[i] = coroutine.wrap(function() pcall(coroutine.yield) end) t[i]() end",
  ),
  finalizers: forever("local m = { __gc = type }", "for i = 1, 1000 do setmetatable({}, m) end collectgarbage()"),
  "appending to a string": forever("", "local s = '' for i = 1, 1e5 do s = s .. 'x' end s:byte()"),
  "appending and reading": forever("", "local s = '' for i = 1, 2e4 do s = s .. 'line of text' s:byte() end"),
  "new patterns": forever("local i = 0", "i = i + 1 string.find('', i .. ('[^%s]*'):rep(i % 50))"),
  "new formats": forever("local i = 0", "i = i + 1 pcall(string.format, i .. ('%5s'):rep(i % 50))"),
  "new numbers as text": forever("local i = 0", "i = i + 1 local _ = i / 7 .. ''"),
  "new long keys": forever("local s, t, i = ('x'):rep(1000), {}, 0", "i = i + 1 local _ = t[s .. i] t[i % 99] = 1"),
  "a growing table": forever("", "local t = {} for i = 1, 2e5 do t[-i * 1.5] = i end"),
  "a table keyed by tables": forever("", "local t = {} for i = 1, 1e5 do t[{}] = i end"),
  "emptying a table": forever("", "local t = {} for i = 1, 1e4 do t[-i] = i end while next(t) do t[next(t)] = nil end"),
  "deep recursion": forever("local function f(n) return n > 0 and not f(n - 1) end", "f(3e4)"),
  "deep errors": forever("local function f(n) return n > 0 and not f(n - 1) or error() end", "pcall(f, 1000)"),
  "deep yields": forever(
    "local function f(n) if n > 0 then coroutine.wrap(f)(n - 1) end while true do debug.getinfo(1) end end",
    "f(190)",
  ),
  "a line hook": forever("debug.sethook(type, 'crl')", "local _ = 1"),
  "many arguments": forever(
    "local t = {} for i = 1, 2e5 do t[i] = i end local function f(...) return ... end",
    "f(f(unpack(t)))",
  ),
};
