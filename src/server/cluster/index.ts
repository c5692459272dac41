/** Several servers on NATS. Import this dynamically: a server that stands alone loads none of it. */
export { join, openStore } from "./joining.js";
