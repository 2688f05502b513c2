-- Keys a table by addresses that differ only in a number in the middle.
local fixed, n = arg[1] == "fixed", 20000
local head = "https://shop.example.com/customers/"
local tail = "/orders/summary.json?utm_source=newsletter&utm_medium=email&utm_campaign=autumn-sale-2024&lang=en-GB"
local visits, count = {}, 0
for id = 100001, 100000 + n do
  visits[fixed and tostring(id) or head .. id .. tail] = true
end
for _ in pairs(visits) do count = count + 1 end
print(count)
