-- for letter, value in os.getopt(arg, "vn:") do ... end
-- Takes short options off the front of `args`. In `letters`, a colon follows each one that has a value. An unknown
-- letter, or one whose value is missing, comes as "?".
return function(args, letters)
  local cluster = ""
  return function()
    if cluster == "" then
      cluster = (args[1] or ""):match("^%-(.+)") or ""
      if cluster == "" then return nil end
      table.remove(args, 1)
      if cluster == "-" then return nil end
    end
    local letter = cluster:sub(1, 1)
    cluster = cluster:sub(2)
    local place = letter ~= ":" and letters:find(letter, 1, true)
    if not place then return "?" end
    if letters:sub(place + 1, place + 1) ~= ":" then return letter end

    local value = cluster ~= "" and cluster or table.remove(args, 1)
    cluster = ""
    if value then return letter, value end
    return letters:sub(1, 1) == ":" and ":" or "?"
  end
end
