-- The language is Lua 5.2 with the parts of 5.1 and 5.3 that CC:Tweaked keeps; "max" is their union.
local function open(names)
  local globals = {}
  for name in names:gmatch("%S+") do globals[name] = { other_fields = true } end
  return globals
end

stds.craftos = {
  read_globals = open [[
    _CC_DEFAULT_SETTINGS _HOST bit colors colours commands config disk fs gps help http keys mounter multishell os
    paintutils parallel periphemu peripheral pocket printError read rednet redstone router rs settings shell sleep
    term textutils timer turtle vector window write
  ]],
}

stds.spec = {
  read_globals = open [[
    after_each before_each computer computers describe expect it mock pending player skip spy startComputer startMatch
  ]],
}

std = "max+craftos"
max_line_length = 120
exclude_files = { "dist/", "node_modules/", "test/fixtures/" }

-- An API file's globals are its exports, so they are unused within it and may take a standard name such as `type`.
files["rom/apis/"] = { allow_defined_top = true, ignore = { "121", "131" } }

-- The bios builds the global environment that everything else only reads.
files["rom/bios.lua"] = { globals = { "_INTROSPECTION", "_MOONRACK", "_MOONRACK_OPTIONS", "_MOONRACK_ROM", "_MOONRACK_VANILLA" } }
files["rom/modules/main/moonrack/bios/"] = { ignore = { "121", "122" } }
files["rom/modules/main/moonrack/libraries/predefined.lua"] = { globals = { "Imp", "module" } }
files["rom/modules/main/moonrack/introspection/"] = { ignore = { "11", "12", "14" } }
files["rom/modules/main/lua51.lua"] = { globals = { "package" } }

files["apis/devices/lua/"] = { globals = { "_G" } }
files["**/peripherals/"] = { read_globals = { "device" } }
files["src/sandbox/lua/"] = { globals = { "debug", "io", "package" } }

files["examples/prospectors/lua/"] = {
  globals = { "distance", "nearest", "onTick", "onZapped" },
  read_globals = { "build", "drones", "enemies", "gems", "home", "persist", "score" },
}

files["test/rom/libraries/"] = { ignore = { "11", "12", "14" } }
files["**/*_spec.lua"] = { std = "max+craftos+spec", ignore = { "122" } }

-- These run among the globals that the arena gives to a script.
files["src/arena/lua/"] = { ignore = { "11", "12", "14" } }
files["src/arena/lua/definitions.lua"] = { unused_args = false }
