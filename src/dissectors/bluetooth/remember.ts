/** Sets a key, and forgets the oldest one if there are then more than `most`. */
export function remember<K, V>(map: Map<K, V>, key: K, value: V, most: number): V {
  map.set(key, value);
  if (map.size > most) map.delete(map.keys().next().value as K);
  return value;
}
