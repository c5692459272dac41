/** How many `rednet` messages a second pass between two computers in different processes. */
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { awaitFile, type BenchServer, install, startMoonrack, type User } from "./harness.js";

const MESSAGES = 300_000;

/** The receiver answers after each batch, and the sender stays at most three ahead, since event queues are bounded. */
const BATCH = 500;

const RESULT = /received (\d+) in (\d+) ms/;

const receiver = (protocol: string, count: number): string => `
  rednet.open("back")
  rednet.host("${protocol}", "receiver")
  local received, start = 0, nil
  while received < ${count} do
    local sender, number = rednet.receive("${protocol}")
    start = start or os.epoch("utc")
    if number ~= received + 1 then break end
    received = number
    if received % ${BATCH} == 0 then rednet.send(sender, true, "${protocol} answer") end
  end
  local result = ("received %d in %d ms"):format(received, os.epoch("utc") - start)
  print(result)
  local file = fs.open("result", "w") file.write(result) file.close()`;

const sender = (protocol: string, count: number): string => `
  rednet.open("back")
  local receiver
  repeat receiver = rednet.lookup("${protocol}", "receiver") until receiver
  for number = 1, ${count} do
    rednet.send(receiver, number, "${protocol}")
    if number % ${BATCH} == 0 and number > ${2 * BATCH} and not rednet.receive("${protocol} answer", 20) then break end
  end`;

export interface Throughput {
  readonly sent: number;
  /** Those that arrived before the first that was missing or out of order. */
  readonly received: number;
  readonly perSecond: number;
}

function throughputOf(printed: string, sent: number): Throughput {
  const [received = 0, milliseconds = 1] = RESULT.exec(printed)?.slice(1).map(Number) ?? [];
  return { sent, received, perSecond: (1000 * received) / milliseconds };
}

/** The users must be in different workers. A receiver goes on answering lookups, so each has its own protocol. */
export async function betweenWorkers(from: User, to: User, count = MESSAGES): Promise<Throughput> {
  await install(to, to.computers[0], receiver(to.name, count));
  await install(from, from.computers[0], sender(to.name, count));
  return throughputOf(await awaitFile(to, "result"), count);
}

/** Each computer is a `moonrack run --network` of its own. */
export async function betweenLinks(server: BenchServer, from: User, to: User): Promise<Throughput> {
  const run = ({ name, token }: User, program: string) => {
    const file = join(server.folder, `${name}.lua`);
    writeFileSync(file, program);
    return startMoonrack(["run", "--network", server.url, "--token", token, "--timeout", "120", file]);
  };
  const receiving = run(to, receiver("links", MESSAGES));
  const sent = once(run(from, sender("links", MESSAGES)), "exit");
  const [printed] = await Promise.all([text(receiving.stdout as NodeJS.ReadableStream), sent]);
  return throughputOf(printed, MESSAGES);
}
