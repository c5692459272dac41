/** These only ask the rules. Nothing here opens a connection. */
import { expect, test } from "vitest";
import { HttpRules } from "../../src/computer/http/rules.js";

const rules = (httpAllow = [], httpDeny = []) => new HttpRules({ httpAllow, httpDeny });

test.each([
  ...["0.0.0.0", "127.8.8.8", "10.0.0.1", "172.31.0.1", "192.168.1.1", "169.254.0.9", "100.64.0.1", "224.0.0.1"],
  ...["192.0.0.8", "255.255.255.255", "::", "::1", "fe80::1%eth0", "fec0::1", "fd00::1", "ff02::1"],
  ...["::ffff:127.0.0.1", "::ffff:a00:1", "::7f00:1", "::ffff:0:a00:1", "64:ff9b::a00:1", "64:ff9b:1::a00:1"],
  ...["2002:7f00:1::", "2001::80ff:fffe", "2600::5efe:a00:1", "64:ff9b::5db8:d822", "2001:1ff::1", "fc00::1"],
  ...["192.0.2.1", "192.88.99.1", "198.19.0.1", "198.51.100.1", "203.0.113.1", "240.0.0.1"],
])("%s is refused by default", (address) => {
  expect(rules().permits("site.test", address, 80)).toBe(false);
});

test.each(["93.184.216.34", "172.32.0.1", "2606:4700::1", "::ffff:93.184.216.34"])(
  "%s is allowed by default",
  (address) => expect(rules().permits("site.test", address, 80)).toBe(true),
);

test.each([
  ["Site.Test", true],
  ["*.test", true],
  ["*.site.test", false],
  ["ite.test", false],
  ["*", true],
  ["10.1.2.3", true],
  ["10.0.0.0/8", true],
  ["10.2.0.0/16", false],
  ["fd00::/8", false],
  ["site.test:8080", true],
  ["10.1.2.3:80", false],
  ["[::ffff:a01:203]:8080", true],
])("allowing %s decides site.test at 10.1.2.3:8080: %s", (rule, expected) => {
  expect(rules([rule]).permits("site.test", "10.1.2.3", 8080)).toBe(expected);
});

test("a denial holds for every spelling, unless something allows the host", () => {
  expect(rules([], ["site.test"]).permits("site.test.", "93.184.216.34", 80)).toBe(false);
  expect(rules([], ["93.184.0.0/16"]).permits("site.test", "::ffff:5db8:d822", 80)).toBe(false);
  expect(rules(["site.test"], ["*"]).permits("site.test", "93.184.216.34", 80)).toBe(true);
});

test.each(["http://site.test/", "10.0.0.0/99", "a*b", "site.test:99999", "two words"])("%s is not a rule", (rule) => {
  expect(() => rules([rule])).toThrow(/httpAllow: .* is not a rule/);
});
