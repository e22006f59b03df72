/** Makes a function of a model that works out its value once, and keeps it for as long as the model lives. */
export function perModel<Key extends object, Value>(derive: (model: Key) => Value): (model: Key) => Value {
  const known = new WeakMap<Key, Value>();
  return (model) => {
    if (!known.has(model)) known.set(model, derive(model));
    return known.get(model) as Value;
  };
}
