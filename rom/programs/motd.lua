-- It runs at every boot, so it shares the ROM's copy of this.
local source = dofile("rom/modules/main/moonrack/system.lua")("moonrack.source")

local GREETINGS = {
  ["1/1"] = "Happy new year!",
  ["28/4"] = "Ed Balls",
  ["31/10"] = "OOoooOOOoooo! Spooky!",
  ["24/12"] = "Merry X-mas!",
}

local today = os.date("*t")
local greeting = GREETINGS[today.day .. "/" .. today.month]
if greeting then return print(greeting) end

local messages = {}
for path in settings.get("motd.path", ""):gmatch("[^:]+") do
  for line in (source.read(path) or ""):gmatch("[^\r\n]+") do messages[#messages + 1] = line end
end
if #messages > 0 then print(messages[math.random(#messages)]) end
