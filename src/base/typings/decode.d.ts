/** The Encoding Standard's "decode". */
export function legacyHookDecode(bytes: Uint8Array): string;
export function isomorphicDecode(bytes: Uint8Array): string;
