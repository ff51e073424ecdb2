/** Remembers the latest answers of `work` by the JSON of their key. A failure is forgotten. */
export function memoised<Key, Value, More extends unknown[]>(
  most: number,
  work: (key: Key, ...more: More) => Promise<Value>,
): (key: Key, ...more: More) => Promise<Value> {
  const known = new Map<string, Promise<Value>>();
  return (key, ...more) => {
    const name = JSON.stringify(key);
    const value = known.get(name) ?? work(key, ...more);
    known.delete(name);
    known.set(name, value);
    if (known.size > most) known.delete(known.keys().next().value!);
    value.catch(() => known.get(name) === value && known.delete(name));
    return value;
  };
}
