import type { Runtime, Session } from "node:inspector";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";

const require = createRequire(import.meta.url);

/** What V8 knows about a function and JavaScript does not tell. */
export interface Internals {
  /** The enclosing scopes, innermost first, without the global object. */
  readonly scopes: readonly Scope[];
  readonly scriptId: string | undefined;
  readonly bound?: { target: Function; self: unknown; args: unknown[] };
}

export interface Scope {
  readonly description: string;
  readonly object: Record<string, unknown>;
}

export interface Script {
  readonly id: string;
  /** A path, a `node:` name, or whatever name evaluated code was given. */
  readonly file: string;
  readonly isModule: boolean;
}

const GROUP = "firesteel";
const WANTED = ["[[Scopes]]", "[[TargetFunction]]", "[[BoundThis]]", "[[BoundArgs]]"];

/** A session with this process's own inspector. It opens no port, and answers synchronously. */
class Inspector {
  /** Values pass between this code and the inspector's handles through here. */
  private readonly tray: { value?: unknown } = {};
  private readonly trayId: string;
  private readonly session: Session;
  readonly scripts = new Map<string, Script>();

  constructor() {
    this.session = new (require("node:inspector").Session)();
    this.session.connect();
    // Not `globalThis`: under some test runners that is a sandbox, which the inspector does not see.
    const realGlobal = require("node:vm").runInThisContext("globalThis");
    realGlobal.__firesteelTray = this.tray;
    this.trayId = this.post<Evaluated>("Runtime.evaluate", {
      expression: "__firesteelTray",
    }).result.objectId!;
    delete realGlobal.__firesteelTray;
    this.session.on("Debugger.scriptParsed", ({ params: { scriptId: id, url, isModule } }) => {
      const file = url.startsWith("file:") ? fileURLToPath(url) : url;
      this.scripts.set(id, { id, file, isModule: isModule === true });
    });
  }

  internals(fn: Function): Internals {
    try {
      this.tray.value = fn;
      const { objectId } = this.onTray("function () { return this.value }");
      const { internalProperties = [] } = this.post<Runtime.GetPropertiesReturnType>(
        "Runtime.getProperties",
        { objectId, ownProperties: true, accessorPropertiesOnly: false },
      );
      const slot = (name: string) => internalProperties.find((one) => one.name === name)?.value;
      this.onTray("function (...values) { this.value = values }", WANTED.map(slot).map(asArgument));
      const [scopes = [], target, self, args] = this.tray.value as Slots;
      return {
        scopes: Array.from(scopes).filter(({ description }) => description !== "Global"),
        scriptId: slot("[[FunctionLocation]]")?.value.scriptId,
        bound: target && { target, self, args: Array.from(args) },
      };
    } finally {
      this.tray.value = undefined;
      this.post("Runtime.releaseObjectGroup", { objectGroup: GROUP });
    }
  }

  /** Slow. A debugger left on would slow the program too, and stop at `debugger` statements. */
  listScripts(): void {
    this.post("Debugger.enable", {});
    this.post("Debugger.disable", {});
  }

  private onTray(functionDeclaration: string, args?: Runtime.CallArgument[]) {
    const call = {
      objectId: this.trayId,
      functionDeclaration,
      arguments: args,
      objectGroup: GROUP,
    };
    return this.post<Evaluated>("Runtime.callFunctionOn", call).result;
  }

  private post<Result>(method: string, params: object): Result {
    let answer: { error: Error | null; result: unknown } | undefined;
    this.session.post(method, params, (error, result) => (answer = { error, result }));
    if (!answer || answer.error) throw answer?.error ?? new Error(`No answer to ${method}.`);
    return answer.result as Result;
  }
}

type Evaluated = { result: Runtime.RemoteObject };
type Slots = [Scope[] | undefined, Function | undefined, unknown, unknown[]];

function asArgument(remote: Runtime.RemoteObject | undefined): Runtime.CallArgument {
  const { objectId, unserializableValue, value } = remote ?? {};
  return objectId ? { objectId } : unserializableValue ? { unserializableValue } : { value };
}

let running: Inspector | undefined;

function inspector(): Inspector {
  if (running) return running;
  try {
    const started = new Inspector();
    const probe = Math.random();
    if (started.internals(() => probe).scopes[0]?.object.probe !== probe) {
      throw new Error("The inspector does not show a function's scopes.");
    }
    return (running = started);
  } catch (cause) {
    throw new Error(
      "Firesteel reads the variables that a function uses through node:inspector, which this " +
        "runtime lacks or forbids. Run the program on Node.js 20.19 or later, with the inspector " +
        "built in and without the permission model.",
      { cause },
    );
  }
}

export function internalsOf(fn: Function): Internals {
  return inspector().internals(fn);
}

export function scriptOf({ scriptId }: Internals): Script | undefined {
  if (scriptId === undefined) return undefined;
  const { scripts } = inspector();
  if (!scripts.has(scriptId)) inspector().listScripts();
  if (!scripts.has(scriptId)) scripts.set(scriptId, { id: scriptId, file: "", isModule: false });
  return scripts.get(scriptId);
}

/** The scripts that were loaded when `scriptOf` last met a new one. */
export function knownScripts(): Iterable<Script> {
  return inspector().scripts.values();
}
