import type { Command } from "commander";
import { countOf, worldOption } from "./world.js";

export const register = (program: Command) =>
  program
    .command("drain")
    .description("move a node's running computers to the other nodes of its cluster")
    .argument("[URL]", "a node to reach with --token (default: the one that is running the world)")
    .addOption(worldOption())
    .option("--token <TOKEN>", "an admin's token (default: $MOONRACK_TOKEN)")
    .action(async (url, options) => {
      const { asAdmin } = await import("./admin.js");
      const { users, computers } = await asAdmin(url, options, (client) => client.request("drain", {}));
      console.log(`Moved ${countOf(computers, "computer")} of ${countOf(users, "user")}. This node can be stopped.`);
    });
