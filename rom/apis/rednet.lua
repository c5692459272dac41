--- Messages between computers by id, over any modem, in the same form on the wire as in the game.

local require = dofile("rom/modules/main/moonrack/system.lua")
local expect = require("cc.expect").expect

--- The channel that broadcasts are sent on.
CHANNEL_BROADCAST = 65535
--- The channel on which repeaters hear a copy of every message.
CHANNEL_REPEAT = 65533
--- How many channels the ids of computers are spread over.
MAX_ID_CHANNELS = 65500

local LOOKUP_SECONDS, MEMORY_SECONDS = 2, 10

-- Programs that take over the top-level coroutine reach these three through `debug`, by these names.
local started = false
-- A message arrives again through each repeater, so its id is kept here until the given time.
local received_messages = {}
local prune_received_timer

local hostnames = {}

local function channelOf(id)
  return id % MAX_ID_CHANNELS
end

local function isModem(name)
  return peripheral.getType(name) == "modem"
end

local function isNumber(value)
  return type(value) == "number" and value == value
end

local function startPruning()
  local timer = os.startTimer(MEMORY_SECONDS)
  local rom = debug and debug.getregistry and debug.getregistry().moonrack_rom
  if rom and rom.startTimer == os.startTimer then rom.leaveUnawaited(timer) end
  return timer
end

local function remember(messageId)
  -- Expiring a little early lets the timer that this message starts remove it.
  received_messages[messageId] = os.clock() + MEMORY_SECONDS - 0.5
  prune_received_timer = prune_received_timer or startPruning()
end

local function switchChannels(modem, action)
  if not isModem(modem) then error("No such modem: " .. modem, 3) end
  peripheral.call(modem, action, channelOf(os.getComputerID()))
  peripheral.call(modem, action, CHANNEL_BROADCAST)
end

local function listens(modem)
  return isModem(modem)
    and peripheral.call(modem, "isOpen", channelOf(os.getComputerID()))
    and peripheral.call(modem, "isOpen", CHANNEL_BROADCAST)
end

local function openModems()
  local modems = {}
  for _, name in ipairs(peripheral.getNames()) do
    if listens(name) then modems[#modems + 1] = name end
  end
  return modems
end

--- Lets rednet send and receive through a modem.
function open(modem)
  switchChannels(expect(1, modem, "string"), "open")
end

--- Stops using one modem, or all of them.
function close(modem)
  expect(1, modem, "string", "nil")
  for _, name in ipairs(modem and { modem } or openModems()) do switchChannels(name, "close") end
end

--- Whether a modem, or any modem, is open for rednet.
function isOpen(modem)
  if expect(1, modem, "string", "nil") then return listens(modem) end
  return #openModems() > 0
end

--- Sends a message to a computer. Returns whether it left, which does not mean that it arrived.
function send(recipient, message, protocol)
  expect(1, recipient, "number")
  expect(3, protocol, "string", "nil")
  local sender = os.getComputerID()
  if recipient == sender then
    os.queueEvent("rednet_message", sender, message, protocol)
    return true
  end

  local modems = openModems()
  if #modems == 0 then return false end

  local packet = {
    -- A repeated id is dropped as an echo. With 31 bits, one message in 10,000 would be at the rates reached here.
    nMessageID = math.random(1, 2147483647) + math.random(0, 2097151) * 2147483648,
    nRecipient = recipient,
    nSender = sender,
    message = message,
    sProtocol = protocol,
  }
  remember(packet.nMessageID)
  local channel = recipient == CHANNEL_BROADCAST and recipient or channelOf(recipient)
  for _, modem in ipairs(modems) do
    peripheral.call(modem, "transmit", channel, channelOf(sender), packet)
    peripheral.call(modem, "transmit", CHANNEL_REPEAT, channelOf(sender), packet)
  end
  return true
end

--- Sends a message to every other computer in reach.
function broadcast(message, protocol)
  expect(2, protocol, "string", "nil")
  send(CHANNEL_BROADCAST, message, protocol)
end

local function awaitMessage(wanted, timer)
  while true do
    local event, sender, message, protocol = os.pullEvent(not timer and "rednet_message" or nil)
    if event == "timer" and sender == timer then return nil end
    if event == "rednet_message" and (wanted == nil or protocol == wanted) then return sender, message, protocol end
  end
end

--- Waits for a message, of one protocol if given, and returns its sender, itself and its protocol. Returns nil after
-- `timeout` seconds, which may also be the only argument.
function receive(protocol, timeout)
  if type(protocol) == "number" and timeout == nil then protocol, timeout = nil, protocol end
  expect(1, protocol, "string", "nil")
  expect(2, timeout, "number", "nil")
  local timer = timeout and os.startTimer(timeout)
  local sender, message, messageProtocol = awaitMessage(protocol, timer)
  if sender == nil then return nil end
  if timer then os.cancelTimer(timer) end
  return sender, message, messageProtocol
end

--- Returns the ids of the computers that host a protocol, or of the one that does so under `hostname`. It waits
-- `timeout` seconds for answers, 2 by default.
function lookup(protocol, hostname, timeout)
  expect(1, protocol, "string")
  expect(2, hostname, "string", "nil")
  expect(3, timeout, "number", "nil")

  local found, ownName = {}, hostnames[protocol]
  if ownName and (hostname == ownName or hostname == "localhost") then return os.getComputerID() end
  if ownName and not hostname then found[1] = os.getComputerID() end

  if send(CHANNEL_BROADCAST, { sType = "lookup", sProtocol = protocol, sHostname = hostname }, "dns") then
    local timer = os.startTimer(timeout or LOOKUP_SECONDS)
    while true do
      local sender, reply = awaitMessage("dns", timer)
      if not sender then break end
      if type(reply) == "table" and reply.sType == "lookup response" and reply.sProtocol == protocol then
        if not hostname then
          found[#found + 1] = sender
        elseif reply.sHostname == hostname then
          os.cancelTimer(timer)
          return sender
        end
      end
    end
  end
  if hostname then return nil end
  return table.unpack(found)
end

--- Answers lookups of a protocol under `hostname`, which no other computer may be using for it.
function host(protocol, hostname)
  expect(1, protocol, "string")
  expect(2, hostname, "string")
  if hostname == "localhost" then error("Reserved hostname", 2) end
  if hostnames[protocol] ~= hostname and lookup(protocol, hostname) then error("Hostname in use", 2) end
  hostnames[protocol] = hostname
end

--- Stops answering lookups of a protocol.
function unhost(protocol)
  expect(1, protocol, "string")
  hostnames[protocol] = nil
end

local function acceptPacket(modem, channel, replyChannel, packet)
  if type(packet) ~= "table" or not isNumber(packet.nMessageID) or received_messages[packet.nMessageID] then return end
  if packet.nSender ~= nil and not isNumber(packet.nSender) then return end

  local id = os.getComputerID()
  local addressed = channel == CHANNEL_BROADCAST or channel == channelOf(id) and packet.nRecipient == id
  if addressed and type(modem) == "string" and listens(modem) then
    remember(packet.nMessageID)
    os.queueEvent("rednet_message", packet.nSender or replyChannel, packet.message, packet.sProtocol)
  end
end

local function answerLookup(sender, request)
  if not isNumber(sender) or type(request) ~= "table" or request.sType ~= "lookup" then return end
  local hostname = hostnames[request.sProtocol]
  if hostname and (request.sHostname == nil or request.sHostname == hostname) then
    send(sender, { sType = "lookup response", sHostname = hostname, sProtocol = request.sProtocol }, "dns")
  end
end

--- Turns modem messages into `rednet_message` events and answers lookups, for ever. The bios runs it beside the shell.
function run()
  if started then error("rednet is already running", 2) end
  started = true

  while true do
    local event, first, second, third, fourth = os.pullEventRaw()
    if event == "modem_message" then
      acceptPacket(first, second, third, fourth)
    elseif event == "rednet_message" and third == "dns" then
      answerLookup(first, second)
    elseif event == "timer" and first == prune_received_timer then
      local now = os.clock()
      for messageId, expiry in pairs(received_messages) do
        if expiry <= now then received_messages[messageId] = nil end
      end
      prune_received_timer = next(received_messages) and startPruning()
    end
  end
end

local passing = debug and debug.getregistry and debug.getregistry().moonrack_passing
if passing and not passing.plain[6] then
  passing.plain[6], passing.plain[7] = run, _ENV
  passing.interests[run] = { modem_message = true, rednet_message = true, timer = true }
end
