local eq, list, fails = ...
local nan, huge = 0 / 0, math.huge

eq(list((""):format(), ("100%%"):format(), ("a\0%s"):format("b"), string.format(12), ("%d"):format(1, 2)),
  "'' '100%' 'a\0b' '12' '1'")
eq(("%d %i %d %d %d"):format(3.9, -3.9, "12", 2 ^ 40, -2 ^ 63), "3 -3 12 1099511627776 -9223372036854775808")
eq(("[%5d][%-5d][%05d][%+d][% d][%.3d][%5.3d][%.0d][%d]"):format(42, 42, -42, 42, 42, 7, -7, 0, -0.5),
  "[   42][42   ][-0042][+42][ 42][007][ -007][][0]")
eq(("%x %X %#x %#X %#x %02x %08x %x"):format(255, 0xABC, 255, 255, 0, 5, 0x10203, 2 ^ 32),
  "ff ABC 0xff 0XFF 0 05 00010203 100000000")
eq(("%x %u %o %#o %#o %#06x"):format(-1, -1, 8, 8, 0, 255), "ffffffffffffffff 18446744073709551615 10 010 0 0x00ff")
eq(("%c%c[%3c][%-3c]"):format(0, 65, 66, 67), "\0A[  B][C  ]")
fails("bad argument #3 (not a number in proper range)", string.format, "%d%d", 1, 1e100)
fails("bad argument #2 (not a number in proper range)", string.format, "%x", nan)
fails("bad argument (number expected, got nil)", string.format, "%d")

eq(("%f %.2f %.0f %#.0f %.2f %.1f"):format(1.5, 1.005, 1.6, 2, -0.001, 9.96), "1.500000 1.00 2 2. -0.00 10.0")
eq(("[%8.2f][%-8.2f][%08.2f][%+.1f]"):format(3.14159, 3.14159, -3.14159, 2), "[    3.14][3.14    ][-0003.14][+2.0]")
eq(("%.1f %.20f"):format(1e22, 0.1), "10000000000000000000000.0 0.10000000000000000555")
eq(#("%99.99f"):format(-1e308), 410)
eq(("%.0f %.0f %.2f"):format(0.5, 2.5, 0.125), "1 3 0.13")
eq(("%e %.2E %.0e %#.0e %e"):format(1234.5, 1e-100, 5, 5, 0), "1.234500e+03 1.00E-100 5e+00 5.e+00 0.000000e+00")
eq(("%g %g %g %g %G %g %.0g %#g"):format(100000, 1e6, 1e-4, 1e-5, 1.5e-10, 0, 17, 1),
  "100000 1e+06 0.0001 1e-05 1.5E-10 0 2e+01 1.00000")
eq(("%.14g %g %.17g %g"):format(1.1 * 3000, 1500.5, 0.1, 999999.7), "3300 1500.5 0.10000000000000001 1e+06")
eq(("%.16g %.17g %.17g %.17g"):format(12, 999999.99609375, 1e13 + 1, 1e6 + 0.1),
  "12 999999.99609375 10000000000001 1000000.1")
eq(("%.20g %.17g"):format(1e6 + 0.1, 2 ^ -9 + 0.3), "1000000.0999999999767 0.30195312499999999")
eq(("%a %A %.2a %a %a %.0a"):format(1, -255.5, 1 / 3, 0, 5e-324, 1.5),
  "0x1p+0 -0X1.FFP+7 0x1.55p-2 0x0p+0 0x0.0000000000001p-1022 0x2p+0")
eq(("[%f][%05g][%-5e][%E][%+f]"):format(huge, -huge, nan, huge, huge), "[inf][ -inf][nan  ][INF][+inf]")

eq(("%s %s %s %s"):format(1.5, nil, true, setmetatable({}, { __tostring = function() return "it" end })),
  "1.5 nil true it")
eq(("[%5s][%-5s][%.2s][%5.1s][%s]"):format("ab", "ab", "abc", "abc"), "[   ab][ab   ][ab][    a][nil]")
eq(list(("%s"):format("a\0b"), #("%s"):format(("\0"):rep(100))), "'a' 100")
fails("'__tostring' must return a string",
  string.format, "%s", setmetatable({}, { __tostring = function() return {} end }))

eq(("%q"):format('a"\\\n\r\0001\200'), '"a\\"\\\\\\\n\\r\\0001\200"')
eq(("%q %q %q %q %q %q %q %q"):format("", nil, false, 2 ^ 53, 0.5, huge, -huge, nan),
  '"" nil false 9007199254740992 0x1p-1 1e9999 -1e9999 (0/0)')
for _, value in ipairs { 0.1, -1e300, 5e-324, ("\0\n\"x"):rep(700), ("x"):rep(1023), ("x"):rep(1024) } do
  eq(load(("return %q, %d"):format(value, 1))(), value)
end
fails("bad argument #2 (value has no literal form)", string.format, "%q", {})

fails("invalid conversion '%' to 'format'", string.format, "50%")
fails("invalid conversion '%5y' to 'format'", string.format, "%5y", 1)
fails("invalid conversion '%F' to 'format'", string.format, "%F", 1)
fails("invalid conversion specification: '%#d'", string.format, "%#d", 1)
fails("invalid conversion specification: '%05s'", string.format, "%05s", 1)
fails("invalid conversion specification: '%.1c'", string.format, "%.1c", 1)
fails("specifier '%q' cannot have modifiers", string.format, "%5q", 1)
fails("invalid format (repeated flags)", string.format, "%000000d", 1)
fails("invalid format (width or precision too long)", string.format, "%100d", 1)
fails("invalid format (width or precision too long)", string.format, "%.100f", 1)

-- A long format has no seams, wherever a conversion falls.
for before = 470, 485 do
  local text = ("."):rep(before)
  eq((text .. "%%%-+6.2f%%" .. text .. "%s"):format(1, "end"), text .. "%+1.00 %" .. text .. "end")
end
eq(("%c"):rep(5000):format(("ab"):rep(2500):byte(1, -1)), ("ab"):rep(2500))
