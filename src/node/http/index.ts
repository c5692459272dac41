/** The platform's `Network`. */
import type { Network } from "../../base/http.js";
import { route } from "./route.js";

export { performRequest as request } from "./request.js";

export const check: Network["check"] = async (url, context) => void (await route(url, context));

export const connect: Network["connect"] = async (...args) => (await import("./socket.js")).openSocket(...args);
