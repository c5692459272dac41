/** Writes to a world until it is killed, and prints each round's number once all of that round is flushed. */
import { writeSync } from "node:fs";
import { setImmediate } from "node:timers/promises";
import { FileSystem } from "../../src/computer/fs/index.js";
import { WorldFile } from "../../src/node/storage/index.js";

const world = WorldFile.open(process.argv[2], { now: Date.now, create: true, run: true });
const files = new FileSystem(world.disks.mount("computer", 0, { capacity: 1e8 }));
const log = files.open("log", "a");
for (let round = 1; ; round++) {
  log.file.write(log.file.size, `${round}\n`);
  log.file.flush();
  files.writeFile(`closed/${round}`, `${round}`);
  files.writeFile("counter", `${round}`);
  writeSync(1, `${round}\n`);
  await setImmediate();
}
