-- Keeps a balance for the tills, and checks it once they have closed.
rednet.open("back")

local account = { balance = 0 }
local closed = 0

while closed < 2 do
  local till, request = rednet.receive("bank")
  if request.action == "get" then
    rednet.send(till, account.balance, "bank")
  elseif request.action == "set" then
    account.balance = request.balance
  else
    closed = closed + 1
  end
end

assert(account.balance == 20, "the tills took 20, but the balance is " .. account.balance)
print("The balance is right.")
