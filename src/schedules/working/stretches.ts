/** Sets of time, as ordered lists of stretches that do not touch. */

/** Half-open, in nanoseconds since 1970. */
export interface Stretch {
  readonly start: bigint;
  readonly end: bigint;
}

export const least = (a: bigint, b: bigint): bigint => (a < b ? a : b);
export const most = (a: bigint, b: bigint): bigint => (a > b ? a : b);

export function merged(stretches: readonly Stretch[]): Stretch[] {
  const result: Stretch[] = [];
  for (const next of stretches
    .filter(({ start, end }) => start < end)
    .sort((a, b) => (a.start < b.start ? -1 : 1))) {
    const last = result.at(-1);
    if (last && next.start <= last.end)
      result[result.length - 1] = { start: last.start, end: most(last.end, next.end) };
    else result.push(next);
  }
  return result;
}

export function cutTo<Kind extends Stretch>(stretches: readonly Kind[], { start, end }: Stretch): Kind[] {
  return stretches
    .filter((each) => each.start < end && each.end > start && start < end)
    .map((each) => ({ ...each, start: most(each.start, start), end: least(each.end, end) }));
}

export function without<Kind extends Stretch>(stretches: readonly Kind[], holes: readonly Stretch[]): Kind[] {
  const result: Kind[] = [];
  let first = 0;
  for (const stretch of stretches) {
    let { start } = stretch;
    while (first < holes.length && holes[first]!.end <= start) first++;
    for (let at = first; at < holes.length && holes[at]!.start < stretch.end; at++) {
      if (holes[at]!.start > start) result.push({ ...stretch, start, end: holes[at]!.start });
      start = holes[at]!.end;
    }
    if (start < stretch.end) result.push({ ...stretch, start });
  }
  return result;
}
