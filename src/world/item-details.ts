/** What `getItemDetail` reads from an item's data. Text is bytes. */
import { encodeUtf8 } from "../base/bytes.js";
import { type Nbt, type NbtValue, qualify, shortName, titleOf } from "./items.js";

const NUMERALS = ["I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X"];
const SINGLE_LEVEL = /silk_touch|mending|infinity|flame|multishot|channeling|aqua_affinity|curse/;

const ENCHANTMENT_NAMES = new Map([
  ["binding_curse", "Curse of Binding"],
  ["vanishing_curse", "Curse of Vanishing"],
  ["bane_of_arthropods", "Bane of Arthropods"],
  ["luck_of_the_sea", "Luck of the Sea"],
  ["sweeping", "Sweeping Edge"],
]);

function describeEnchantment({ id, lvl = 1 }: Nbt) {
  const [name, level] = [encodeUtf8(qualify(String(id))), Number(lvl)];
  const numeral = level === 1 && SINGLE_LEVEL.test(name) ? "" : ` ${NUMERALS[level - 1] ?? level}`;
  return { name, level, displayName: (ENCHANTMENT_NAMES.get(shortName(name)) ?? titleOf(name)) + numeral };
}

/** The game keeps text as JSON: a string, or an object with `text`. Anything else is taken as it stands. */
function plainTextOf(component: NbtValue): string {
  try {
    const parsed = JSON.parse(String(component));
    return String(parsed.text ?? parsed);
  } catch {
    return String(component);
  }
}

export function detailsInData(nbt: Nbt) {
  const enchantments = [nbt.Enchantments ?? [], nbt.StoredEnchantments ?? []].flat() as Nbt[];
  const lore = [(nbt.display as Nbt | undefined)?.Lore ?? []].flat();
  return {
    ...(enchantments.length > 0 && { enchantments: enchantments.map(describeEnchantment) }),
    ...(lore.length > 0 && { lore: lore.map((line) => encodeUtf8(plainTextOf(line))) }),
    ...(Boolean(nbt.Unbreakable) && { unbreakable: true }),
  };
}

const ADJECTIVES = new Map([
  ["diamond_pickaxe", "Mining"],
  ["diamond_axe", "Felling"],
  ["diamond_shovel", "Digging"],
  ["diamond_hoe", "Farming"],
  ["diamond_sword", "Melee"],
  ["crafting_table", "Crafty"],
  ["speaker", "Noisy"],
  ["wireless_modem_normal", "Wireless"],
  ["wireless_modem_advanced", "Ender"],
]);

/** A turtle or a pocket computer is named for its upgrades. */
export function upgradedName(usual: string, { RightUpgrade, LeftUpgrade, Upgrade }: Nbt): string {
  const words = [RightUpgrade, LeftUpgrade, Upgrade].flatMap((item) => ADJECTIVES.get(shortName(String(item))) ?? []);
  return usual.replace(/(Turtle|Pocket Computer)$/, (noun) => [...words, noun].join(" "));
}
