import { existsSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { cachedFolder } from "../cache.js";
import { run } from "../command.js";

const requirements = fileURLToPath(new URL("requirements.txt", import.meta.url));

let environment: Promise<string> | undefined;

/** The Python that has the peers: the one in FIRESTEEL_PYTHON_ENV, or else one installed on demand. */
export async function peerPython(): Promise<string> {
  const named = process.env.FIRESTEEL_PYTHON_ENV;
  environment ??= named
    ? checked(resolve(named))
    : cachedFolder("python", [readFileSync(requirements, "utf8")], install);
  return pythonIn(await environment);
}

function pythonIn(folder: string): string {
  return join(folder, process.platform === "win32" ? "Scripts/python.exe" : "bin/python");
}

async function checked(folder: string): Promise<string> {
  const fix = `Install ${requirements} there, or unset it to have them installed under .cache.`;
  if (!existsSync(pythonIn(folder))) {
    throw new Error(
      `FIRESTEEL_PYTHON_ENV names ${folder}, which is no virtual environment. ${fix}`,
    );
  }
  const installed = await run({ file: pythonIn(folder), args: ["-m", "pip", "freeze"] });
  const missing = words(readFileSync(requirements, "utf8")).filter(
    (pin) => !words(installed).includes(pin),
  );
  if (missing.length === 0) return folder;
  throw new Error(
    `FIRESTEEL_PYTHON_ENV names ${folder}, which lacks ${missing.join(", ")}. ${fix}`,
  );
}

async function install(folder: string): Promise<void> {
  console.error(`Installing the peers into ${folder}. This takes a few minutes, once.`);
  await run({ file: "python3", args: ["-m", "venv", folder] }).catch((cause: unknown) => {
    throw new Error("The peers need python3, with its venv module, on the PATH.", { cause });
  });
  await run({ file: pythonIn(folder), args: ["-m", "pip", "install", "-q", "-r", requirements] });
}

function words(text: string): string[] {
  return text.trim().split(/\s+/);
}
