/** How many users a node moves at once. More would only make each of them wait longer. */
export const AT_ONCE = 8;

export async function inParallel<Item>(items: Iterable<Item>, work: (item: Item) => Promise<void>): Promise<void> {
  const queue = [...items];
  const takeTurns = async (): Promise<void> => {
    while (queue.length > 0) await work(queue.pop() as Item);
  };
  await Promise.all(Array.from({ length: AT_ONCE }, takeTurns));
}
