import { get, update, type UseStore } from "idb-keyval";
import { STORAGE_FORMAT, upToDate, type Versioned } from "./store";

export interface Kept {
  /** It was written while signed in, so signing out removes it. */
  isPrivate?: boolean;
}

export interface ListSpec<Item> {
  /** The record's key, and the property of the record that holds the list. */
  key: string;
  property: string;
  isSame: (a: Item, b: Item) => boolean;
}

/** Things that the visitor has made, in one record. One that may not or cannot be stored lasts as long as the tab. */
export class KeptList<Item extends Kept> {
  private unstored: Item[] = [];

  constructor(
    private readonly store: UseStore,
    private readonly spec: ListSpec<Item>,
  ) {}

  async all(): Promise<Item[]> {
    const stored = this.itemsIn(await this.record()) ?? [];
    const isReplaced = (one: Item): boolean => this.unstored.some((other) => this.spec.isSame(one, other));
    return [...stored.filter((one) => !isReplaced(one)), ...this.unstored];
  }

  /** Replaces any that is the same one. Returns whether it was stored. */
  async save(item: Item, mayStore: boolean): Promise<boolean> {
    const others = (all: Item[]): Item[] => all.filter((one) => !this.spec.isSame(one, item));
    const isStored = mayStore && (await this.change((all) => [...others(all), item]));
    this.unstored = [...others(this.unstored), ...(isStored ? [] : [item])];
    return isStored;
  }

  remove(item: Item): Promise<void> {
    return this.removeWhere((one) => this.spec.isSame(one, item));
  }

  removePrivate(): Promise<void> {
    return this.removeWhere(({ isPrivate }) => isPrivate === true);
  }

  private record(): Promise<Versioned | undefined> {
    return get<Versioned>(this.spec.key, this.store).catch(() => undefined);
  }

  /** Undefined for a later release's record. */
  private itemsIn(record: Versioned | undefined): Item[] | undefined {
    return record ? upToDate<Versioned & Record<string, Item[]>>(record)?.[this.spec.property] : [];
  }

  private async removeWhere(isUnwanted: (item: Item) => boolean): Promise<void> {
    const rest = (all: Item[]): Item[] => all.filter((one) => !isUnwanted(one));
    this.unstored = rest(this.unstored);
    if (await this.record()) await this.change(rest);
  }

  /** One transaction, so that two tabs lose nothing of each other's. A later release's record is left alone. */
  async change(edit: (all: Item[]) => Item[]): Promise<boolean> {
    let isChanged = false;
    const edited = (record: Versioned | undefined): Versioned => {
      const items = this.itemsIn(record);
      isChanged = items !== undefined;
      return items ? { format: STORAGE_FORMAT, [this.spec.property]: edit(items) } : record!;
    };
    return update(this.spec.key, edited, this.store).then(
      () => isChanged,
      () => false,
    );
  }
}
