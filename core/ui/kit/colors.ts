/** How many such colours the theme has. */
export const SERIES_COLORS = 8;

/** The theme's colour for the nth of several things that have no order. */
export function seriesColor(index: number): string {
  return `var(--series-${index % SERIES_COLORS})`;
}
