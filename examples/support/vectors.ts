export type Vector = readonly number[];

export const plus = (a: Vector, b: Vector) => a.map((x, i) => x + b[i]);
export const times = (a: Vector, factor: number) => a.map((x) => x * factor);
export const dot = (a: Vector, b: Vector) => a.reduce((sum, x, i) => sum + x * b[i], 0);
export const distance = (a: Vector, b: Vector) => Math.hypot(...a.map((x, i) => x - b[i]));
export const vectorText = (a: Vector) => a.map((x) => x.toFixed(3)).join(" ");
