local cli = require("moonrack.programs.cli")

if cli.lacks("mounter") then return end

local path = ...
if not path then return cli.usage("<path>") end

local ok, unmounted = pcall(mounter.unmount, shell.resolve(path))
if not (ok and unmounted) then printError("Could not unmount " .. path .. (ok and "" or ": " .. unmounted)) end
