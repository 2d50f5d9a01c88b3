import { types } from "node:util";
import { Capture, capture } from "../closures/index.js";
import type { Part } from "../executor/part.js";
import { show } from "../support/check.js";

/** A user's value as it was when they handed it over. Each task gets a fresh copy. */
export type Shipped<T> = Capture & { readonly type?: T };

export function shipped<T>(value: T, role: string): Shipped<T> {
  return capture(value, role);
}

type AnyFunction = (...args: never[]) => unknown;

/** Ships a user's function, which may be async. */
export function shippedCallback<F extends AnyFunction>(f: F, method: string): Shipped<F> {
  checkFunction(f, method);
  return shipped(f, `the function given to ${method}`);
}

/** Ships a user's function whose result is needed at once. */
export function shippedFunction<F extends AnyFunction>(f: F, method: string): Shipped<F> {
  checkSynchronous(f, method);
  return shippedCallback(f, method);
}

export function checkSynchronous(f: unknown, method: string): void {
  checkFunction(f, method);
  if (!types.isAsyncFunction(f)) return;
  throw new TypeError(
    `The function given to ${method} is async, and ${method} cannot wait for it. ` +
      `Do the asynchronous work in mapAsync(f, { concurrency }) first.`,
  );
}

export function checkKeyFunction(key: AnyFunction, method: string): void {
  // Built-in ones such as parseInt declare parameters that they can do without.
  if (typeof key !== "function" || key.length < 2 || key.toString().includes("[native code]"))
    return;
  throw new TypeError(`${method} takes a key function, such as (x) => x.price, not a comparator.`);
}

export function checkFunction(f: unknown, method: string): void {
  if (typeof f !== "function") throw new TypeError(`${method} needs a function, not ${show(f)}.`);
}

/** A call to be made on an executor, for each partition: one of our functions, and its arguments. */
export interface Work<R = unknown> {
  readonly run: (part: Part, ...args: never[]) => R | Promise<R>;
  readonly args: readonly ({ fresh: Capture } | { constant: unknown })[];
}

/** `run` must be known to `shipByName`. Arguments that are not `shipped` are shared among tasks. */
export function work<A extends unknown[], R>(
  run: (part: Part<never, never>, ...args: A) => R | Promise<R>,
  ...args: NoInfer<{ [I in keyof A]: A[I] | Shipped<A[I]> }>
): Work<R> {
  return {
    run: run as unknown as Work<R>["run"],
    args: args.map((arg) => (arg instanceof Capture ? { fresh: arg } : { constant: arg })),
  };
}
