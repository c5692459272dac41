/** Uses each part of the library that depends on the runtime or on how it was bundled. */

const LONG = `local n = 0 local function count() ${"if n >= 0 then n = n + 1 end\n".repeat(5000)} end count() return n`;

async function finish(box, first) {
  let outcome = first;
  while (outcome.status === "waiting" || outcome.status === "paused") {
    outcome = outcome.status === "waiting" ? await box.settle() : box.tick();
  }
  return outcome.status === "failed" ? outcome.error.message : outcome.value;
}

export async function tourSandbox({ Sandbox }) {
  const box = new Sandbox({
    limits: { compileTime: 3600 },
    globals: { name: "Café" },
    modules: { greeting: "return 'hello '" },
  });
  const greeting = await finish(box, box.load("return require('greeting') .. name"));
  const dumped = await finish(box, box.load("return load(string.dump(function() return 42 end))()"));
  const loading = box.load(LONG);
  const long = [loading.status, await finish(box, loading)];
  const restored = Sandbox.restore(box.snapshot(), { globals: { name: "" }, modules: {} });
  const luan = new Sandbox({ modules: {} });
  const source = 'local String = require "luan:String.luan" return String.match("ab12", "(\\\\d+)")';
  const regex = await finish(luan, luan.load(source, "main.luan"));
  return { greeting, dumped, long, restored: restored.get("name"), regex };
}

export async function tourComputer({ createComputer }) {
  const computer = await createComputer();
  computer.writeFile("startup.lua", "sleep(0.05) print(textutils.serialiseJSON({ 6 * 7 }))");
  computer.turnOn();
  while (!computer.screen().text.includes("[42]")) await new Promise((resolve) => setTimeout(resolve, 10));
  computer.shutdown();
  return "[42]";
}
