-- Stands in for a script that is written in a dialect, which needs the module system for its imports.

local main, problem = package.__main(...)
return (main or error(problem, 0))()
