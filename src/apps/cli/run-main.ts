/** `moonrack run` without the other subcommands. The build makes it one script, which `bin/moonrack` starts quickly. */
import { runCommand } from "./command.js";
import { register } from "./run.js";

void runCommand([register]);
