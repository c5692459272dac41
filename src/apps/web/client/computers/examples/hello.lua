-- Type "term." on a new line to see what the screen can do.
write("What is your name? ")
local name = read()
print("Hello, " .. name .. "!")
