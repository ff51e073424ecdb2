/** A job while it is edited: any JSON object, since only the engine judges it. Keys are paths such as "scf.tolerance". */
export type Draft = Record<string, unknown>;

export function isDraft(value: unknown): value is Draft {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** A job may give its basis as a bare name. */
function childOf(parent: unknown, name: string): unknown {
  const child = isDraft(parent) ? parent[name] : undefined;
  return name === "basis" && typeof child === "string" ? { name: child } : child;
}

export function valueAt(job: Draft, key: string): unknown {
  return key.split(".").reduce<unknown>(childOf, job);
}

/** A copy with one key changed. `undefined` removes the key, and any object that this leaves empty. */
export function withValue(job: Draft, key: string, value: unknown): Draft {
  const [name, ...rest] = key.split(".");
  const copy = { ...job, [name]: value };
  if (rest.length > 0) {
    const child = childOf(job, name);
    const changed = withValue(isDraft(child) ? child : {}, rest.join("."), value);
    copy[name] = Object.keys(changed).length > 0 ? changed : undefined;
  }
  if (copy[name] === undefined) delete copy[name];
  return copy;
}

/** Nothing is serialised, since a job may hold the text of a large file. */
export function sameJson(left: unknown, right: unknown): boolean {
  if (left === right) return true;
  if (Array.isArray(left) && Array.isArray(right))
    return left.length === right.length && left.every((item, index) => sameJson(item, right[index]));
  if (!isDraft(left) || !isDraft(right)) return false;
  return Object.keys({ ...left, ...right }).every((key) => sameJson(left[key], right[key]));
}

/** A copy with several keys changed. */
export function withValues(job: Draft, changes: Draft): Draft {
  return Object.entries(changes).reduce((edited, [key, value]) => withValue(edited, key, value), job);
}

/** A job of these keys alone. */
export function partOf(job: Draft, keys: readonly string[]): Draft {
  return withValues({}, Object.fromEntries(keys.map((key) => [key, valueAt(job, key)])));
}

/** Longer text is never put in a text box. */
export const LONGEST_EDITED_TEXT = 20_000;
