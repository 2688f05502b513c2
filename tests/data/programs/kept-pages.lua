-- Each turn copies kilobytes, into memory that is new to the process. All of it is kept.
local header, pages = ("x"):rep(3000), {}
for i = 1, 40000 do
  pages[i] = header .. i
end
