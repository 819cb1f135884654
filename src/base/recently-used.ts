/** A bounded cache for the library, where lru-cache would be a sixth of the browser bundle. */
export class RecentlyUsed<Key, Value> {
  private readonly values = new Map<Key, Value>();

  constructor(private readonly most: number) {}

  get(key: Key, make: () => Value): Value {
    const value = this.values.get(key) ?? make();
    // A map keeps its keys in the order in which they were set, so the first is the one least recently used.
    this.values.delete(key);
    this.values.set(key, value);
    if (this.values.size > this.most) this.values.delete(this.values.keys().next().value!);
    return value;
  }
}
