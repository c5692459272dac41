/** Several servers on NATS. Import this dynamically: a server that stands alone loads none of it. */
export { copyCluster } from "./backup.js";
export { join, openStore } from "./joining.js";
