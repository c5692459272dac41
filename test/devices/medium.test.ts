import { expect, test } from "vitest";
import { Medium } from "../../src/world/medium.js";

const packet = (channel, network = "a") => ({ network, channel, replyChannel: 0, message: "hi", range: Infinity });

function party() {
  const log = [];
  return {
    log,
    receive: ({ channel }) => log.push(`got ${channel}`),
    subscribe: (network, channel) => log.push(`+${network}${channel}`),
    unsubscribe: (network, channel) => log.push(`-${network}${channel}`),
  };
}

test("a packet reaches only the others on its network and channel", () => {
  const medium = new Medium();
  const [sender, listener, elsewhere] = [party(), party(), party()];
  medium.open("a", 1, sender);
  medium.open("a", 1, listener);
  medium.open("a", 2, elsewhere);
  medium.open("b", 1, elsewhere);
  medium.transmit(packet(1), sender);
  expect([sender.log, listener.log, elsewhere.log]).toEqual([[], ["got 1"], []]);
});

test("a bridge hears of a channel when its first listener comes and when its last goes", () => {
  const medium = new Medium();
  const [first, second, bridge] = [party(), party(), party()];
  medium.open("a", 1, first);
  medium.connect(bridge);
  medium.open("a", 2, first);
  medium.open("a", 2, second);
  medium.close("a", 2, first);
  expect(bridge.log).toEqual(["+a1", "+a2"]);
  medium.close("a", 2, second);
  expect(bridge.log.at(-1)).toBe("-a2");
});

test("bridges relay for each other, without echoes, until one disconnects", () => {
  const medium = new Medium();
  const [east, west] = [party(), party()];
  medium.connect(east);
  medium.connect(west);
  medium.open("a", 1, east);
  expect([east.log, west.log]).toEqual([[], ["+a1"]]);
  medium.open("a", 1, west);
  medium.transmit(packet(1), west);
  medium.disconnect(east);
  medium.transmit(packet(1), west);
  expect([east.log, west.log]).toEqual([
    ["+a1", "got 1"],
    ["+a1", "-a1"],
  ]);
});
