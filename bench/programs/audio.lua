-- Encodes half a minute of sound with the ROM's DFPWM and Base64, and decodes it again.
local rom = require "support.rom"
local dfpwm, base64 = rom.require "cc.audio.dfpwm", rom.require "cc.base64"

local encode, decode, sum = dfpwm.make_encoder(), dfpwm.make_decoder(), 0
for second = 1, 30 do
  local samples = {}
  for at = 1, 48000 do samples[at] = at * second % 200 - 100 end
  for _, sample in ipairs(decode(base64.decode(base64.encode(encode(samples))))) do sum = sum + math.abs(sample) end
end
return sum
