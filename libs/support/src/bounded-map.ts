/** A map that forgets its oldest key when it is full. Every operation takes constant time, and a read writes nothing. */
export class BoundedMap<K, V> {
  private readonly values = new Map<K, V>();
  private readonly order: K[] = [];
  private oldest = 0;

  constructor(private readonly capacity: number) {}

  get(key: K): V | undefined {
    return this.values.get(key);
  }

  set(key: K, value: V): V {
    if (this.capacity === 0) return value;
    if (!this.values.has(key)) this.makeRoomFor(key);
    this.values.set(key, value);
    return value;
  }

  clear(): void {
    this.values.clear();
    this.order.length = 0;
    this.oldest = 0;
  }

  private makeRoomFor(key: K): void {
    if (this.order.length < this.capacity) return void this.order.push(key);
    this.values.delete(this.order[this.oldest]);
    this.order[this.oldest] = key;
    this.oldest = (this.oldest + 1) % this.capacity;
  }
}
