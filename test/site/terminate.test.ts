import { describe, expect, test } from "vitest";
import { sendInput } from "../../src/computer/index.js";
import { bootStation } from "../support/site.js";

describe.each([false, true])("a terminate that spares the shell, with vanilla %s", (vanilla) => {
  const spare = { type: "terminate", sparesShell: true };
  const key = { type: "key", key: 65 };
  const atPrompt = () => bootStation({ id: 0 }, { shells: [0], vanilla });

  test("does so even if a key follows before the computer has run", async () => {
    const driven = await atPrompt();
    sendInput(driven.computer, spare);
    sendInput(driven.computer, key);
    await driven.type("lua\n6 * 7\n");
    expect(driven.screen()).toMatch(/^42$/m);
  });

  test("has no say over one that is queued after later typing", async () => {
    const driven = await atPrompt();
    sendInput(driven.computer, spare);
    await driven.settle();
    sendInput(driven.computer, key);
    driven.computer.queueEvent("terminate");
    await driven.settle();
    expect(driven.screen()).toContain("Terminated");
  });
});
