/** A printer that is a block. Its paper, its dye and its pages are items in its slots. */
import { Printer, printerApi } from "../../../apis/devices/printer.js";
import { peripheralOf } from "../../computer/device.js";
import type { Attachment, Peripheral } from "../../computer/index.js";
import { fromUnicode, toUnicode } from "../../computer/terminal/index.js";
import { PRINTER_SLOTS } from "../../world/blocks/devices.js";
import type { Inventory } from "../../world/inventory.js";
import { stackOf } from "../../world/items.js";
import type { Site } from "../site.js";

const { ink: INK, paper: PAPER, pages: PAGES } = PRINTER_SLOTS;

class BlockPrinter extends Printer {
  constructor(
    site: Site,
    readonly inventory: Inventory,
  ) {
    super(site, 0, 0);
    inventory.watch(() => this.countSupplies());
    this.countSupplies();
  }

  override restore(attachment: Attachment, saved: Parameters<Printer["restore"]>[1]): void {
    super.restore(attachment, saved);
    this.countSupplies();
  }

  override newPage(): boolean {
    const { inventory } = this;
    const slot = PAPER.find((each) => inventory.get(each));
    if (slot === undefined || !super.newPage()) return false;
    const { nbt = {} } = inventory.get(slot) ?? {};
    // A page that has been printed on can be printed on again.
    const { sheet } = this.page;
    for (let row = 0; row < sheet.height; row++) {
      sheet.setCursor(0, row);
      sheet.write(fromUnicode(String(nbt[`Text${row}`] ?? "")));
    }
    sheet.setCursor(0, 0);
    this.page.title = fromUnicode(String(nbt.Title ?? ""));
    inventory.remove(slot, 1);
    inventory.remove(INK, 1);
    return true;
  }

  protected override deliver(): boolean {
    const { sheet, title } = this.page;
    const slot = PAGES.find((each) => !this.inventory.get(each));
    if (slot === undefined) return false;
    const lines = Array.from({ length: sheet.height }, (_, row) => [`Text${row}`, toUnicode(sheet.line(row))]);
    const nbt = { Title: toUnicode(title), Pages: 1, ...Object.fromEntries(lines) };
    this.inventory.set(slot, { ...stackOf("computercraft:printed_page"), nbt });
    return true;
  }

  private countSupplies(): void {
    const countIn = (slot: number): number => this.inventory.get(slot)?.count ?? 0;
    this.ink = countIn(INK);
    this.paper = PAPER.reduce((sum, slot) => sum + countIn(slot), 0);
  }
}

export const printerPeripheral = (site: Site, inventory: Inventory): Peripheral =>
  peripheralOf<Printer>(["printer"], new BlockPrinter(site, inventory), printerApi);
