-- Helpers for tables, lines and the layout of objects, under the names of Bitfighter's `stardust`. Like that module,
-- it also leaves itself in the global `sd`.
local sd = {
  VALID_TYPES = {},
  OBJTYPE_TO_CLASS = {},
  CLASS_TO_OBJTYPE = {},
  ZONE_CLASS_IDS = {},
  IMPLICITLY_CLOSED_CLASS_IDS = {},
  EDGE = { LEFT = 0, CENTER = 1, RIGHT = 2, BOTTOM = 3, MIDDLE = 4, TOP = 5 },
  complain = print,
}
_G.sd = sd

for name in ([[Asteroid AsteroidSpawn Burst CoreItem EnergyItem FlagItem FlagSpawn ForceFieldProjector GoalZone LineItem
  LoadoutZone Mine NexusZone PolyWall RepairItem ResourceItem Robot Seeker ShipSpawn SlipZone SoccerBallItem SpeedZone
  SpyBug Teleporter TestItem TextItem Turret WallItem Zone]]):gmatch("%w+") do
  local kind, class = ObjType[name], _G[name == "ShipSpawn" and "Spawn" or name]
  local isZone = name:find("Zone") and name ~= "SpeedZone" or nil
  sd.OBJTYPE_TO_CLASS[kind], sd.CLASS_TO_OBJTYPE[class] = class, kind
  sd.ZONE_CLASS_IDS[kind], sd.IMPLICITLY_CLOSED_CLASS_IDS[kind] = isZone, isZone or name == "PolyWall" or nil
  if name ~= "Burst" and name ~= "Robot" and name ~= "Seeker" then table.insert(sd.VALID_TYPES, name) end
end

-- Tables. Those that change a table do so in place.

function sd.copy(t)
  local copy = {}
  for key, value in pairs(t) do copy[key] = value end
  return copy
end

function sd.reverse(list)
  for index, value in ipairs(sd.copy(list)) do list[#list + 1 - index] = value end
  return list
end

function sd.invert(t)
  local old = sd.copy(t)
  table.clear(t)
  for key, value in pairs(old) do t[value] = key end
  return t
end

function sd.each(t, visit)
  for _, value in pairs(t) do visit(value) end
end

function sd.map(t, change)
  for key, value in pairs(t) do t[key] = change(value) end
  return t
end

function sd.append(list, more)
  sd.each(more, function(value) list[#list + 1] = value end)
end

function sd.prepend(list, more)
  for index, value in ipairs(more) do table.insert(list, index, value) end
end

function sd.filter(list, isWanted)
  local old = sd.copy(list)
  for index = #list, 1, -1 do list[index] = nil end
  for value in values(old) do
    if isWanted(value) then list[#list + 1] = value end
  end
  return list
end

function sd.slice(list, first, last)
  first, last = first or 1, last or -1
  if first < 1 then return {} end
  return { unpack(list, first, last < 0 and #list + last + 1 or math.min(last, #list)) }
end

function sd.uniqueValues(t)
  local unique, seen = {}, {}
  sd.each(t, function(value)
    if not seen[value] then seen[value], unique[#unique + 1] = true, value end
  end)
  return unique
end

function sd.sortOn(list, key)
  table.sort(list, function(a, b) return a[key] < b[key] end)
  return list
end

function sd.sortTableListByProperty(list, key)
  return sd.sortOn(sd.copy(list), key)
end

function sd.plural(count, one, several, isCounted)
  return (isCounted == false and "" or count .. " ") .. (count == 1 and one or several or one .. "s")
end

-- Types

-- Whether each object among the arguments is of one of the types or classes among them.
function sd.is(...)
  local kinds, objects = {}, {}
  sd.each({ ... }, function(value)
    if type(value) == "userdata" then objects[#objects + 1] = value end
    kinds[sd.CLASS_TO_OBJTYPE[value] or value] = true
  end)
  local count = #objects
  return count > 0 and #sd.filter(objects, function(object) return kinds[object:getObjType()] end) == count
end

function sd.keep(objects, ...)
  local kinds = { ... }
  return sd.filter(objects, function(object) return sd.is(object, unpack(kinds)) end)
end

function sd.isZone(what)
  return sd.ZONE_CLASS_IDS[type(what) == "userdata" and what:getObjType() or what] == true
end

function sd.implicitlyClosed(object)
  return sd.IMPLICITLY_CLOSED_CLASS_IDS[object:getObjType()] == true
end

function sd.hasPolyGeom(object)
  return type(object:getGeom()) == "table"
end

function sd.clone(object)
  local copy = object:clone()
  for field in ("Text RegenTime HealRate Speed Snapping"):gmatch("%w+") do
    if object["get" .. field] then copy["set" .. field](copy, object["get" .. field](object)) end
  end
  return copy
end

-- Layout

function sd.mergeExtents(objects)
  local box = { minx = math.huge, miny = math.huge, maxx = -math.huge, maxy = -math.huge }
  for object in values(objects) do
    local isShape = sd.hasPolyGeom(object)
    local reach = isShape and 0 or object:getRad()
    for p in values(isShape and object:getGeom() or { object:getPos() }) do
      box.minx, box.maxx = math.min(box.minx, p.x - reach), math.max(box.maxx, p.x + reach)
      box.miny, box.maxy = math.min(box.miny, p.y - reach), math.max(box.maxy, p.y + reach)
    end
  end
  return box
end

function sd.extents(object)
  return sd.mergeExtents({ object })
end

function sd.size(object)
  local box = sd.extents(object)
  return point.new(box.maxx - box.minx, box.maxy - box.miny)
end

function sd.halfSize(object)
  return sd.size(object) / 2
end

function sd.center(object)
  local box = sd.extents(object)
  return point.new(box.minx + box.maxx, box.miny + box.maxy) / 2
end

local function shift(object, by)
  object:setGeom(Geom.translate(object:getGeom(), by.x, by.y))
end

function sd.centerOn(object, place)
  shift(object, place - sd.center(object))
end

-- The first three edges lie across x and the others across y, each from least to greatest.
function sd.axisOf(edge)
  return edge < sd.EDGE.BOTTOM and "x" or "y"
end

local function edgeOf(box, edge)
  local axis = sd.axisOf(edge)
  return box["min" .. axis] + (box["max" .. axis] - box["min" .. axis]) * (edge % 3) / 2
end

function sd.edgePos(object, edge)
  return edgeOf(sd.extents(object), edge)
end

function sd.edgeExtents(objects, edge)
  local places = sd.map(sd.copy(objects), function(object) return sd.edgePos(object, edge) end)
  return { min = math.min(math.huge, unpack(places)), max = math.max(-math.huge, unpack(places)) }
end

function sd.alignTo(object, place, edge)
  local by = point.new()
  by[sd.axisOf(edge)] = place - sd.edgePos(object, edge)
  shift(object, by)
end

-- Unlike `EDGE`, these take the top to be where y is least.
local ALIGNMENTS = { Left = 0, Center = 1, Right = 2, Top = 3, Middle = 4, Bottom = 5 }

function sd.align(objects, alignment)
  local edge = ALIGNMENTS[alignment] or error("there is no alignment " .. tostring(alignment), 2)
  local place = edgeOf(sd.mergeExtents(objects), edge)
  for object in values(objects) do sd.alignTo(object, place, edge) end
end

function sd.distribute(objects, edge)
  local range, axis, inOrder = sd.edgeExtents(objects, edge), sd.axisOf(edge), sd.copy(objects)
  table.sort(inOrder, function(a, b) return sd.center(a)[axis] < sd.center(b)[axis] end)
  for index = 2, #inOrder - 1 do
    sd.alignTo(inOrder[index], range.min + (range.max - range.min) * (index - 1) / (#inOrder - 1), edge)
  end
end

-- Points and lines. A line is closed if its last point is its first.

function sd.midPoint(a, b)
  return (a + b) / 2
end

function sd.average(list)
  local points = {}
  sd.each(list, function(item) sd.append(points, type(item) == "table" and item or { item }) end)
  return Geom.centroid(points)
end

-- An index beyond either end goes round.
function sd.getPoint(line, index)
  return line[index] or line[(index - 1) % (line[1] == line[#line] and #line - 1 or #line) + 1]
end

function sd.getPoints(line, first, steps)
  local points = {}
  for step = 0, steps do points[step + 1] = sd.getPoint(line, first + step) end
  return points
end

function sd.findSlope(line, index)
  return (sd.getPoint(line, index + 1) - sd.getPoint(line, index - 1)) / 2
end

function sd.lengthOf(line)
  local length = 0
  for index = 2, #line do length = length + point.distanceTo(line[index - 1], line[index]) end
  return length
end

-- The stretch that holds a share of a line's length, and the shares at which it begins and ends.
function sd.segmentAt(line, share)
  local length, from, to = sd.lengthOf(line), 0, 0
  for index = 1, #line - 1 do
    from, to = to, to + point.distanceTo(line[index], line[index + 1]) / length
    if to >= share then return index, from, to end
  end
  return nil, from, to
end

-- From the endless line through two points.
function sd.minimumDistance(line, p)
  local along = point.normalize(line[2] - line[1])
  if point.length(along) == 0 then return point.distanceTo(line[1], p) end
  return math.abs(point.cross(along, p - line[1]).x)
end

-- A point on the curve from the second of four points to the third.
function sd.evaluateCubicBezier(points, t, power)
  local from, to, u = points[2], points[3], 1 - t
  local reach = point.distanceTo(from, to) * power
  local out = from + point.normalize(to - points[1]) * reach
  local back = to - point.normalize(points[4] - from) * reach
  return from * (u * u * u) + out * (3 * u * u * t) + back * (3 * u * t * t) + to * (t * t * t)
end

-- Leaves out the points that stray less than `tolerance` from the line without them.
function sd.rdp_simplify(line, tolerance)
  local ends, furthest, most = { line[1], line[#line] }, nil, 0
  for index = 2, #line - 1 do
    local away = sd.minimumDistance(ends, line[index])
    if away > most then furthest, most = index, away end
  end
  if not furthest or most < tolerance then return ends end
  local kept = sd.rdp_simplify(sd.slice(line, 1, furthest), tolerance)
  table.remove(kept)
  sd.append(kept, sd.rdp_simplify(sd.slice(line, furthest), tolerance))
  return kept
end

-- Cuts each corner, by going through the middles of the stretches.
function sd.simplify(line)
  if not line then return nil end
  local middles = {}
  for index = 2, #line do middles[index - 1] = sd.midPoint(line[index - 1], line[index]) end
  local isClosed = line[1] == line[#line]
  if not isClosed then table.insert(middles, 1, line[1]) end
  middles[#middles + 1] = isClosed and middles[1] or line[#line]
  return middles
end

-- Halves each stretch that is longer than `longest`, once or until none is, and draws points toward their neighbours.
function sd.subdividePolyline(line, longest, smoothing, repeats)
  if not line then return nil end
  local finer = {}
  for index, p in ipairs(line) do
    local after = sd.getPoint(line, index + 1)
    finer[#finer + 1] = p + (sd.getPoint(line, index - 1) + after - 2 * p) * (smoothing / 6)
    if index < #line and point.distanceTo(p, after) > longest then finer[#finer + 1] = sd.midPoint(p, after) end
  end
  return repeats and #finer > #line and sd.subdividePolyline(finer, longest, smoothing, true) or finer
end

-- Pushes points apart, by an inverse square of strength `force`, or by what `force(p, other)` answers.
function sd.spread(points, force)
  local push = type(force) == "function" and force or function(p, other)
    return point.normalize(p - other) * force / point.distSquared(p, other)
  end
  local old = sd.copy(points)
  for index, p in ipairs(old) do
    for otherIndex, other in ipairs(old) do
      if otherIndex ~= index then points[index] = points[index] + push(p, other) end
    end
  end
  return points
end

function sd.polarClamp(points, centre, radius)
  return sd.map(points, function(p)
    return point.distanceTo(p, centre) > radius and centre + point.normalize(p - centre) * radius or p
  end)
end

function sd.makeCircle(centre, radius, sides)
  local points, count = {}, sides or 32
  for index = 0, count do
    local angle = math.tau * index / count
    points[index + 1] = centre + point.new(math.sin(angle), math.cos(angle)) * radius
  end
  return points
end

return sd
