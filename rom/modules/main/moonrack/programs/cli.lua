--- What the command-line programs share: usage messages, counting and checks for the kind of computer.
local cli = {}

--- The name that the running program was called by, which may be an alias.
function cli.name()
  return arg and arg[0] or shell and fs.getName(shell.getRunningProgram()) or "program"
end

--- Prints the one way to call the running program.
function cli.usage(form)
  print("Usage: " .. cli.name() .. " " .. form)
end

--- Prints a heading and then each way to call the running program.
function cli.usages(forms, heading, indent)
  print(heading or "Usages:")
  for _, form in ipairs(forms) do print((indent or "") .. cli.name() .. " " .. form) end
end

--- Counts in words: "1 item", "2 items".
function cli.count(amount, noun)
  return amount .. " " .. noun .. (amount == 1 and "" or "s")
end

--- Parses a whole number of at least `minimum`, or returns nil.
function cli.wholeNumber(text, minimum)
  local number = tonumber(text)
  if number and number % 1 == 0 and number >= minimum then return number end
end

local REQUIREMENTS = {
  commands = "Requires a Command Computer.",
  config = "This computer has no configuration",
  mounter = "Folders cannot be mounted on this computer",
  periphemu = "Peripherals cannot be attached or detached on this computer",
  pocket = "Requires a Pocket Computer",
  turtle = "Requires a Turtle",
}

--- Whether this computer lacks an API that the program needs. If so, the user has been told.
function cli.lacks(api)
  if _G[api] then return false end
  printError(REQUIREMENTS[api])
  return true
end

--- The names of the attached peripherals of one type.
function cli.peripheralNames(kind)
  local names = {}
  for _, name in ipairs(peripheral.getNames()) do
    if peripheral.hasType(name, kind) then names[#names + 1] = name end
  end
  return names
end

--- Runs `work`, then `cleanUp` even if `work` failed or was terminated.
function cli.finally(work, cleanUp)
  local ok, problem = pcall(work)
  cleanUp()
  if not ok then error(problem, 0) end
end

--- Says goodbye, and leaves it on screen for a moment before the computer stops.
function cli.farewell()
  if term.isColor() then term.setTextColor(colors.yellow) end
  print("Goodbye")
  term.setTextColor(colors.white)
  sleep(1)
end

return cli
