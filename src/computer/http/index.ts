export * from "../../base/http.js";
export { costOf, HttpClient } from "./client.js";
export { parseHttpUrl, parseSocketUrl } from "./url.js";
