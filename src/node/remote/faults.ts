/** Node's words for the usual mistakes in a server's address, and what to do about each. */
const ADVICE: readonly (readonly [RegExp, (reason: string) => string])[] = [
  [
    /wrong version number|packet length too long/,
    () => "it does not use TLS. Start its address with ws:// or http://.",
  ],
  [/^socket hang up$/, () => "it hung up. If it uses TLS, start its address with wss:// or https://."],
  [
    /self.signed certificate|unable to (verify|get local issuer)/,
    (reason) => `${reason}. To trust it, name its certificate's file in NODE_EXTRA_CA_CERTS.`,
  ],
  [/ECONNREFUSED/, () => "nothing is listening there. Is the server running?"],
];

/** Why a connection could not be made, for the user. */
export const explainFault = (reason: string): string =>
  ADVICE.find(([pattern]) => pattern.test(reason))?.[1](reason) ?? reason;
