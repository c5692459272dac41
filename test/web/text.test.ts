import fc from "fast-check";
import { expect, test } from "vitest";
import { displayPath, typedPath } from "../../src/apps/web/client/files/paths.js";
import { decodeFile, encodeFile } from "../../src/apps/web/client/files/text.js";

test("a file that is opened and saved keeps every byte", () => {
  const piece = fc.constantFrom("\r", "\n", "\r\n", "a", "\xef\xbb\xbf", "\xc3\xa9", "\xe9", "\x80", "\xed\xa0\x80");
  const bytes = fc.oneof(
    fc.uint8Array(),
    fc.array(piece).map((pieces) => new Uint8Array(Buffer.from(pieces.join(""), "latin1"))),
  );
  fc.assert(
    fc.property(bytes, (file) => void expect(encodeFile(decodeFile(file))).toEqual(file)),
    { seed: 1, numRuns: 2000 },
  );
});

test("the editor shows neither a BOM nor the CR of CRLF", () => {
  expect(decodeFile(Buffer.from("\ufeffé\r\nb\r\n"))).toEqual({ text: "é\nb\n", encoding: "utf8Bom", crlf: true });
});

test("a character that Latin-1 lacks is refused by name, not replaced", () => {
  expect(() => encodeFile({ text: "é\n€", encoding: "latin1", crlf: false })).toThrow('no "€", which is on line 2');
});

test("a name with accents can be typed at the shell, and any other name is kept whole", () => {
  expect(typedPath("/cafe\u0301//a.lua", 255)).toBe("caf\xe9/a.lua");
  for (const path of ["café/a.lua", "café/月.lua"]) expect(displayPath(typedPath(path, 255))).toBe(path);
});
