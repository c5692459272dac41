-- The introspection functions that act on the computer: its disk, terminal, event queue and HTTP rules. They are made
-- of its ordinary APIs, so every limit of those holds.

local require, host = ...
local expect = require("cc.expect").expect

local function transfer(path, mode, action, text)
  local file, problem = fs.open(path, mode)
  if not file then error(problem, 3) end
  local ok, result = pcall(file[action], text)
  file.close()
  if not ok then error(result, 3) end
  return result
end

function isfile(path)
  expect(1, path, "string")
  return fs.exists(path) and not fs.isDir(path)
end

function isfolder(path)
  expect(1, path, "string")
  return fs.isDir(path)
end

function readfile(path)
  expect(1, path, "string")
  return (transfer(path, "rb", "readAll"))
end

function writefile(path, text)
  expect(1, path, "string")
  expect(2, text, "string")
  transfer(path, "wb", "write", text)
end

function appendfile(path, text)
  expect(2, text, "string")
  if not isfile(path) then error("/" .. fs.combine(path, "") .. ": No such file", 2) end
  transfer(path, "ab", "write", text)
end

--- The full paths of what a folder holds.
function listfiles(folder)
  expect(1, folder, "string")
  local paths = fs.list(folder)
  for index, name in ipairs(paths) do paths[index] = fs.combine(folder, name) end
  return paths
end

function delfile(path)
  if not isfile(path) then error("/" .. fs.combine(path, "") .. ": No such file", 2) end
  fs.delete(path)
end

function delfolder(path)
  if not isfolder(path) then error("/" .. fs.combine(path, "") .. ": Not a directory", 2) end
  fs.delete(path)
end

-- Windows virtual keys. Letters, digits and the space bar have the same codes as in `keys`.
local KEYS = {
  [8] = "backspace", [9] = "tab", [13] = "enter", [16] = "leftShift", [17] = "leftCtrl", [18] = "leftAlt",
  [19] = "pause", [20] = "capsLock", [33] = "pageUp", [34] = "pageDown", [35] = "end", [36] = "home", [37] = "left",
  [38] = "up", [39] = "right", [40] = "down", [45] = "insert", [46] = "delete", [91] = "leftSuper",
  [106] = "numPadMultiply", [107] = "numPadAdd", [109] = "numPadSubtract", [110] = "numPadDecimal",
  [111] = "numPadDivide", [144] = "numLock", [145] = "scrollLock", [160] = "leftShift", [161] = "rightShift",
  [162] = "leftCtrl", [163] = "rightCtrl", [164] = "leftAlt", [165] = "rightAlt", [186] = "semicolon", [187] = "equals",
  [188] = "comma", [189] = "minus", [190] = "period", [191] = "slash", [192] = "grave", [219] = "leftBracket",
  [220] = "backslash", [221] = "rightBracket", [222] = "apostrophe",
}
for digit = 0, 9 do KEYS[96 + digit] = "numPad" .. digit end
for number = 1, 24 do KEYS[111 + number] = "f" .. number end

local function keyOf(code)
  if code == 32 or code >= 48 and code <= 57 or code >= 65 and code <= 90 then return code end
  return keys[KEYS[code] or error("bad argument #1 (unknown virtual key " .. code .. ")", 3)]
end

function keypress(code)
  os.queueEvent("key", keyOf(expect(1, code, "number")), false)
end

function keyrelease(code)
  os.queueEvent("key_up", (keyOf(expect(1, code, "number"))))
end

for button = 1, 2 do
  local function press() os.queueEvent("mouse_click", button, host.pointer()) end
  local function release() os.queueEvent("mouse_up", button, host.pointer()) end
  _G["mouse" .. button .. "press"], _G["mouse" .. button .. "release"] = press, release
  _G["mouse" .. button .. "click"] = function()
    press()
    release()
  end
end

--- Turns the wheel one notch, upward if `pixels` is positive.
function mousescroll(pixels)
  expect(1, pixels, "number")
  if pixels ~= 0 then os.queueEvent("mouse_scroll", pixels > 0 and -1 or 1, host.pointer()) end
end

function rconsoleprint(text)
  write(expect(1, text, "string"))
end

function rconsoleinput()
  return read()
end

rconsoleinputasync = rconsoleinput

--- Sets the title of the caller's tab, where there are tabs.
function rconsolename(title)
  expect(1, title, "string")
  local tabs = getfenv(2).multishell
  if tabs then tabs.setTitle(tabs.getCurrent(), title) end
end

--- Shows a dialog, and returns Windows' number for the button that is chosen. `options` is its number for the buttons.
function messagebox(text, title, options)
  expect(1, text, "string")
  expect(2, title, "string", "nil")
  expect(3, options, "number", "nil")
  return require("moonrack.introspection.dialog").new(text, title, options):ask()
end

--- Shows the same dialog and goes on at once, so the program keeps its input and nothing is chosen.
function messageboxasync(text, title, options)
  expect(1, text, "string")
  expect(2, title, "string", "nil")
  expect(3, options, "number", "nil")
  require("moonrack.introspection.dialog").new(text, title, options):show()
end

--- As `print`, in yellow, or to the host's standard error.
function warn(...)
  require("moonrack.console").asWarning(print, ...)
end

local function headersOf(options)
  local headers, cookies = {}, {}
  for name, value in pairs(options.Headers or {}) do headers[name] = value end
  for name, value in pairs(options.Cookies or {}) do cookies[#cookies + 1] = name .. "=" .. value end
  table.sort(cookies)
  if cookies[1] then headers.Cookie = table.concat(cookies, "; ") end
  return headers
end

local function cookiesIn(headers)
  local cookies = {}
  for name, value in pairs(headers) do
    -- Several cookies arrive joined by commas, which an expiry date has too, but without an equals sign after it.
    for cookie, content in ("," .. (name:lower() == "set-cookie" and value or "")):gmatch(", *([^=;, ]+)=([^;,]*)") do
      cookies[cookie] = content
    end
  end
  return cookies
end

syn = {}

--- Sends `{ Url, Method, Headers, Cookies, Body }` and waits for the answer. It raises only if there is none.
function syn.request(options)
  expect(1, options, "table")
  local field = require("cc.expect").field
  local url, body = field(options, "Url", "string"), field(options, "Body", "string", "nil")
  local method = (field(options, "Method", "string", "nil") or "GET"):upper()
  if body and (method == "GET" or method == "HEAD") then error("a " .. method .. " request cannot have a body", 2) end
  if not http then error("HTTP is disabled", 2) end

  local request = { url = url, method = method, headers = headersOf(options), body = body, binary = true }
  local response, problem, refusal = http[body and "post" or "get"](request)
  response = response or refusal or error(problem, 2)
  local status, message = response.getResponseCode()
  local headers, content = response.getResponseHeaders(), response.readAll()
  response.close()
  return {
    Success = status >= 200 and status < 300,
    StatusCode = status,
    StatusMessage = message,
    Headers = headers,
    Cookies = cookiesIn(headers),
    Body = content or "",
  }
end
