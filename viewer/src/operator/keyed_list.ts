export interface Row<Item> {
  element: HTMLElement;
  show(item: Item): void;
}

/** Keeps an element for each item, since making them anew would swallow clicks and the focus. */
export class KeyedList<Item> {
  private readonly rows = new Map<string, Row<Item>>();

  constructor(
    private readonly parent: HTMLElement,
    private readonly keyOf: (item: Item) => string,
    private readonly makeRow: (key: string) => Row<Item>,
  ) {}

  show(items: Item[]): void {
    const wanted = new Map(items.map((item) => [this.keyOf(item), item]));
    for (const [key, row] of this.rows) {
      if (wanted.has(key)) continue;
      row.element.remove();
      this.rows.delete(key);
    }
    let place = 0;
    for (const [key, item] of wanted) {
      const row = this.rows.get(key) ?? this.makeRow(key);
      this.rows.set(key, row);
      row.show(item);
      const there = this.parent.children.item(place++);
      if (there !== row.element) this.parent.insertBefore(row.element, there);
    }
  }
}
