/** A running server leaves its address in its world, so that `top` and `user invite` need to be told only the world. */
import type { Store } from "./store/store.js";

export interface Address {
  readonly url: string;
  /** In PEM. The name in it is not that of loopback, so a local client trusts this very certificate instead. */
  readonly certificate?: string;
}

export const ADDRESSES = "addresses";

const table = (store: Store) => store.table<Address>(ADDRESSES);

export const recordAddress = (store: Store, address: Address | undefined): Promise<void> =>
  table(store).update(store.machine, () => address);

export const recordedAddress = (store: Store): Address | undefined => table(store).get(store.machine);
