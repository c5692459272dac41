--- What `wget` and `pastebin` share.
local errors = require("moonrack.errors")
local files = require("moonrack.programs.files")
local source = require("moonrack.source")

local download = {}

--- Whether this computer has no `http` API. If so, the user has been told.
function download.unavailable(program)
  if http then return false end
  printError(program .. " requires the http API, which is not enabled on this computer")
  return true
end

--- Makes a request while telling the user how it goes. `send` returns what `http.get` does, and `check` may
-- return a reason to refuse the body and response. Returns the body, or nil after a failure.
function download.request(host, send, check)
  write("Connecting to " .. host .. "... ")
  local response, problem, failedResponse = send()
  if failedResponse then failedResponse.close() end

  local body
  if response then
    body = response.readAll() or ""
    problem = check and check(body, response)
    response.close()
  end
  if not body or problem then
    printError(problem or "No response")
    return nil
  end
  print("Success.")
  return body
end

--- Saves what `fetch` returns under a name that must be new.
function download.save(name, fetch)
  local path = shell.resolve(name)
  if fs.exists(path) then return print("File already exists") end
  local body = fetch()
  if not body then return end
  local ok, problem = files.write(path, body)
  if not ok then return printError("Cannot save file: " .. problem) end
  print("Downloaded as " .. name)
end

--- Runs downloaded source, if there is any, as a program.
function download.run(body, name, ...)
  if not body then return end
  local text, chunkName = source.splitMark(body), "=" .. name
  local environment = setmetatable({ arg = { [0] = name, ... } }, { __index = _ENV })
  local program, problem = load(source.code(text), chunkName, "t", environment)
  if not program then return errors.showSyntax(problem, text) end
  local ok, failure = errors.try(program, ...)
  if not ok then errors.show(failure, { [chunkName] = text }) end
end

return download
