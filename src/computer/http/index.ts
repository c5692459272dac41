export { costOf, HttpClient } from "./client.js";
export * from "./types.js";
export { parseHttpUrl, parseSocketUrl } from "./url.js";
