--- The ship that this bot flies. A level generator has none.
---@type Robot
bot = nil

--- What only a level generator has.
---@type LevelGenerator
levelgen = nil

---@type Game
bf = nil

--- The script's name at 0, and then its arguments.
---@type string[]
arg = nil

---@type point
point.zero = nil

---@type point
point.one = nil

--- Makes a point one unit long, in place.
---@param p point
---@return point
function point.normalize(p) end

Timer = {}

--- Calls a function once, after a delay.
---@param callback function
---@param milliseconds number
function Timer:scheduleOnce(callback, milliseconds) end

--- Calls a function again and again.
---@param callback function
---@param milliseconds number
function Timer:scheduleRepeating(callback, milliseconds) end

--- Calls a function again for as long as it returns true.
---@param callback function
---@param milliseconds number
function Timer:scheduleRepeatWhileTrue(callback, milliseconds) end

--- Cancels every timer.
function Timer:clear() end

math.tau, math.mod, getRandomNumber, logprint = 2 * math.pi, math.fmod, math.random, print

--- Empties a table.
---@param t table
function table.clear(t) end

--- Iterates over the values of an array.
---@generic T
---@param t T[]
---@return fun(): T
function values(t) end

--- The object that is nearest to the bot, perhaps of one team.
---@param objects Object[]
---@param team integer?
---@return Object?
function findClosest(objects, team) end

--- What this script wrote under that name during the match, or an empty string.
---@param name string
---@return string
function readFromFile(name) end

--- Keeps a text until the match ends.
---@param name string
---@param text string
---@param appends boolean?
function writeToFile(name, text, appends) end

--- The name, if `require` could find such a file.
---@param name string
---@return string?
function findFile(name) end

--- Logs that one name has replaced another.
---@param old string
---@param new string
function printDeprecationWarning(old, new) end

--- Has the global `onX` called for `Event.X`.
---@param event Event
function subscribe(event) end

---@param event Event
function unsubscribe(event) end

---@param text string
function globalMsg(text) end

---@param text string
---@param team integer? A level generator names the team.
function teamMsg(text, team) end

---@return Object[]
function findAllObjects(...) end

---@return Object[]
function findVisibleObjects(...) end

---@return Object[]
function findObjects(...) end

---@return Object[]
function findGlobalObjects(...) end

---@param target Object?
---@return number?
function getFiringSolution(target) end

---@return GameInfo
function GameInfo() end

---@param index integer
---@return TeamInfo?
function TeamInfo(index) end
