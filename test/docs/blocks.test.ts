// Every ```ts block of README.md and docs/*.md is compiled strictly against the built package, and run.
//
// - A block that makes a SparkContext starts a program. Any other block continues the program above
//   it: it sees that program's imports and names, and may declare a name again. At the top of a page,
//   and after `sc.stop()`, it starts a program that is given `sc` and nothing else.
// - `// => value` after a statement claims what it gives, declares or logs. The value is JavaScript,
//   may go on over more comment lines, and is compared deeply, without regard to classes.
// - ```ts no-run marks a block that is only compiled. Later blocks do not see its names.
// - A page runs in one process, in a copy of ./fixtures. Put the files that its blocks name there.

import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { projectRoot } from "../support/cache.js";
import { start } from "../support/command.js";
import { tempFolder } from "../support/context.js";
import { writeFiles } from "../support/files.js";
import { programsOf } from "./programs.js";

const pages = [".", "docs"]
  .flatMap((folder) => readdirSync(join(projectRoot, folder)).map((name) => `${folder}/${name}`))
  .filter((path) => /^(\.\/README|docs\/.*)\.md$/.test(path))
  .map((path) => [path, readFileSync(join(projectRoot, path), "utf8")]);

const block = (code) => `\`\`\`ts\n${code}\n\`\`\`\n`;
const faulty = {
  "wrong-type": [block("const n: string = sc.defaultParallelism;"), /wrong-type.*\(2,\d+\): error/],
  "wrong-claim": [block("[1, 2]\n  .map(String); // => [1, 2]"), /claim on line 3/],
  "unreached-claim": [block("if (!process.pid) {\n  1; // => 1\n}"), /never reached.* 3/],
};

const programs = new Map(
  [...pages, ...Object.entries(faulty).map(([name, [text]]) => [name, text])].map(
    ([page, text]) => [page, programsOf(text)],
  ),
);
const stemOf = (page, index) => `${page.replace(/\W+/g, "-").replace(/^-/, "")}.${index}`;

let built;
let diagnostics;

beforeAll(async () => {
  // Inside the project, where "firesteel" and the other packages resolve.
  mkdirSync(join(projectRoot, ".cache"), { recursive: true });
  built = mkdtempSync(join(projectRoot, ".cache/docs-"));
  for (const [page, sources] of programs) {
    sources.forEach((source, index) =>
      writeFiles(built, { [`${stemOf(page, index)}.ts`]: source }),
    );
  }
  cpSync(join(import.meta.dirname, "claims.ts"), join(built, "claims.ts"));
  const tsconfig = {
    extends: join(projectRoot, "tsconfig.json"),
    compilerOptions: {
      noUnusedLocals: false,
      noUnusedParameters: false,
      noEmit: false,
      rootDir: ".",
      outDir: "out",
    },
    include: ["*.ts"],
  };
  writeFiles(built, { "tsconfig.json": JSON.stringify(tsconfig) });
  const tsc = join(projectRoot, "node_modules/typescript/bin/tsc");
  const { stdout, stderr } = await start({ file: process.execPath, args: [tsc], cwd: built }).ended;
  diagnostics = `${stdout}${stderr}`.split(/\n(?=\S)/).filter(Boolean);
});

afterAll(() => rmSync(built, { recursive: true, force: true }));

/** Rejects with what is wrong. A program's line numbers are those of its page. */
async function check(page) {
  const stems = programs.get(page).map((_, index) => stemOf(page, index));
  const others = [...programs.keys()].filter((other) => other !== page);
  const errors = diagnostics.filter(
    (line) => !others.some((other) => line.startsWith(stemOf(other, ""))),
  );
  if (errors.length > 0) throw new Error(errors.join("\n"));

  const cwd = tempFolder();
  cpSync(join(import.meta.dirname, "fixtures"), cwd, { recursive: true });
  const main = `out/${stemOf(page, "main")}.js`;
  const imports = stems.map((stem) => `await import("./${stem}.js");`);
  writeFiles(built, { [main]: imports.join("\n") });
  const { child, ended } = start({ file: process.execPath, args: [join(built, main)], cwd });
  onTestFinished(() => void child.kill("SIGKILL"));
  const { code, stderr } = await ended;
  if (code !== 0) throw new Error(stderr);
}

for (const [page] of pages.filter(([path]) => programs.get(path).length > 0)) {
  test(`the code in ${page} compiles, runs and gives what it claims`, async () => {
    await expect(check(page)).resolves.toBeUndefined();
  });
}

test.each(Object.keys(faulty))("a page with a fault fails: %s", async (name) => {
  await expect(check(name)).rejects.toThrow(faulty[name][1]);
});
