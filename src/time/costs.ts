/**
 * The price of each kind of work, in units of about a microsecond. A field's own price sits on the field, as its `Cost`.
 * A request has 600,000 to spend.
 */
export const COSTS = {
  statement: 2500,
  /** A statement that may read the whole table. */
  scan: 10_000,
};
