-- The program that runs one spec file. It is given the name of a file beside the spec, so `require` looks there first.
require("moonrack.testing")(_ENV, ...)
