--- The codes that `key` and `key_up` events carry, which are those of GLFW.

-- Other systems run this file alone, with a `dofile` that answers only with their own `expect`.
local expect = dofile("rom/modules/main/cc/expect.lua").expect

local codes = _ENV

local function define(code, names)
  for name in names:gmatch("%S+") do codes[name], code = code, code + 1 end
end

define(32, "space")
define(39, "apostrophe")
define(44, "comma minus period slash zero one two three four five six seven eight nine")
define(59, "semicolon")
define(61, "equals")
define(65, "a b c d e f g h i j k l m n o p q r s t u v w x y z leftBracket backslash rightBracket")
define(96, "grave")
define(257, "enter tab backspace insert delete right left down up pageUp pageDown home end")
define(280, "capsLock scrollLock numLock printScreen pause")
for number = 1, 25 do codes["f" .. number] = 289 + number end
for digit = 0, 9 do codes["numPad" .. digit] = 320 + digit end
define(330, "numPadDecimal numPadDivide numPadMultiply numPadSubtract numPadAdd numPadEnter numPadEqual")
define(340, "leftShift leftCtrl leftAlt leftSuper rightShift rightCtrl rightAlt")
define(348, "menu")

local OLD_NAMES = { ["return"] = codes.enter, scollLock = codes.scrollLock }
for name, code in pairs(OLD_NAMES) do codes[name] = code end

local namesByCode

--- Returns the name of a key code, such as "enter", or nil.
function getName(code)
  expect(1, code, "number")
  if not namesByCode then
    namesByCode = {}
    for name, value in pairs(codes) do
      if not OLD_NAMES[name] then namesByCode[value] = name end
    end
  end
  return namesByCode[code]
end
