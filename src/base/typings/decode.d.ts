/** The Encoding Standard's "decode". */
export function legacyHookDecode(bytes: Uint8Array): string;
export function isomorphicDecode(bytes: Uint8Array): string;
export function isomorphicEncode(text: string): Uint8Array;
