-- Hands what `moonrack build` or `moonrack deps` finds to the host.
-- luacheck: read globals inspector
local require = dofile("rom/modules/main/moonrack/system.lua")
inspector.report(require("moonrack.modules.commands")(...))
