/** The seed of hashes. No script can learn it, so none can choose keys that collide. Nothing that Lua sees depends on it. */
export const SECRET = (Math.random() * 2 ** 32) | 0;
