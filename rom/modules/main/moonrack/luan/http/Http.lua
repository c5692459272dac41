--- Luan's web pages. Nothing here listens for requests: `render` runs a page and puts what it writes in a file.

local check = require "moonrack.libraries.check"
local globals = require "moonrack.libraries.globals"
local Io = require "luan:Io"
local Luan = require "luan:Luan"
local Package = require "luan:Package"

local Http = {}

local function newRequest(given)
  return {
    method = given.method or "GET",
    path = given.path or "/",
    parameters = given.parameters or {},
    headers = given.headers or {},
  }
end

local function newResponse(writer)
  return { status = 200, headers = {}, text_writer = function() return writer end }
end

-- A page that is called without `render` writes to the program's output.
Http.request, Http.response = newRequest {}, newResponse(Io.stdout)

local function writerInto(pieces)
  return {
    write = function(...)
      for index = 1, select("#", ...) do pieces[#pieces + 1] = Luan.to_string((select(index, ...))) end
    end,
  }
end

local function save(path, text)
  if not globals.fs then error("cannot write '" .. path .. "': there is no disk", 3) end
  local file, problem = globals.fs.open(globals.shell and globals.shell.resolve(path) or path, "wb")
  if not file then error(problem, 3) end
  local ok, failure = pcall(file.write, text)
  file.close()
  if not ok then error(failure, 0) end
end

--- Runs a page, which is a function or the uri of a module that returns one, and saves its text at `path` if that is
-- given. `request` may have `method`, `path`, `parameters` and `headers`. Returns the text and the response. A page
-- that fails leaves the file as it was.
function Http.render(page, path, request)
  check(globals.type(page) == "function" and "function string? table?" or "string string? table?", page, path, request)
  if globals.type(page) == "string" then
    local uri = page
    page = Package.load(uri) or error("page '" .. uri .. "' not found", 2)
    if globals.type(page) ~= "function" then error("page '" .. uri .. "' does not return a function", 2) end
  end

  local pieces, outer = {}, { Http.request, Http.response, Io.stdout }
  local response = newResponse(writerInto(pieces))
  Http.request, Http.response = newRequest(request or {}), response
  local ok, problem = pcall(page)
  Http.request, Http.response, Io.stdout = table.unpack(outer)
  if not ok then error(problem, 0) end

  local text = table.concat(pieces)
  if path then save(path, text) end
  return text, response
end

return Http
