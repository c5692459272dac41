/** Lua's own library, by table. `moonrack types` leaves it out, since a language server knows it already. */
export const STANDARD_LIBRARY: Readonly<Record<string, string>> = {
  "": `assert(value, message?) error(message, level?) getmetatable(object) ipairs(list) load(source, name?, mode?, env?)
    next(table, key?) pairs(table) pcall(f, ...) rawequal(a, b) rawget(table, key) rawlen(table) rawset(table, key, value)
    require(name) select(index, ...) setmetatable(table, metatable) tonumber(value, base?) tostring(value) type(value)
    xpcall(f, handler, ...)`,
  bit32: `arshift(x, bits) band(...) bnot(x) bor(...) btest(...) bxor(...) extract(x, bit, width?) lrotate(x, bits)
    lshift(x, bits) replace(x, value, bit, width?) rrotate(x, bits) rshift(x, bits)`,
  coroutine: "create(f) resume(thread, ...) running() status(thread) wrap(f) yield(...)",
  io: "close(file?) flush() input(file?) lines(path?) open(path, mode?) output(file?) read(...) type(file) write(...)",
  math: `abs(x) acos(x) asin(x) atan(x) atan2(y, x) ceil(x) cos(x) deg(x) exp(x) floor(x) fmod(x, y) huge log(x, base?)
    max(...) min(...) modf(x) pi pow(x, y) rad(x) random(low?, high?) randomseed(seed) sin(x) sqrt(x) tan(x)`,
  string: `byte(text, first?, last?) char(...) find(text, pattern, start?, plain?) format(format, ...) gmatch(text, pattern)
    gsub(text, pattern, replacement, most?) len(text) lower(text) match(text, pattern, start?)
    rep(text, count, separator?) reverse(text) sub(text, first, last?) upper(text)`,
  table: `concat(list, separator?, first?, last?) insert(list, position?, value) pack(...) remove(list, position?)
    sort(list, isBefore?) unpack(list, first?, last?)`,
};
