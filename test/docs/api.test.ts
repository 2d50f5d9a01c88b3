// docs/api.md must name, in code type, every export of "firesteel" and every public member of one.
// A member counts only in the `##` section of its type, or if there is none, in one that names the type.

import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { projectRoot } from "../support/cache.js";

const read = (path) => readFileSync(join(projectRoot, path), "utf8");
const namesIn = (text) =>
  new Set(
    text
      .match(/`[^`]+`|^## .*/gm)
      ?.join()
      .match(/\w+/g),
  );

/** The exports and imports of a declaration file, as `[name, name in its own file, that file]`. */
function linksOf(path) {
  return [...read(path).matchAll(/^(?:im|ex)port (?:type )?\{(.*?)\} from "(\..*)\.js"/gm)].flatMap(
    ([, list, from]) =>
      [...list.matchAll(/(?:type )?(\w+)(?: as (\w+))?/g)].map(([, own, alias]) => [
        alias ?? own,
        own,
        join(dirname(path), `${from}.d.ts`),
      ]),
  );
}

/** Own and inherited. tsc prints one member a line, indented by four spaces. */
function membersOf(name, path): string[] {
  const link = linksOf(path).find(([linked]) => linked === name);
  if (link) return membersOf(link[1], link[2]);
  const declaration = new RegExp(`^[\\w ]*(?:class|interface) ${name}\\b(.*)\\{$([^]*?)^\\}`, "m");
  const [, heading = "", body = ""] = declaration.exec(read(path)) ?? [];
  const own = body.matchAll(
    /^ {4}(?:(?:static|abstract|readonly|get|set) )*(?:\[Symbol\.)?(\w+)\]?[?(<:;]|^ {4}(?:static |readonly )*(\w+) =/gm,
  );
  const parents = /extends (.*?)(?: implements|$)/.exec(heading.replace(/<.*?>/g, ""))?.[1];
  return [
    ...[...own].map(([, member, constant]) => member ?? constant),
    ...(parents?.match(/\w+/g) ?? []).flatMap((parent) => membersOf(parent, path)),
  ].filter((member) => member !== "constructor");
}

function missingFrom(page) {
  const sections = page.split(/^(?=## )/m).slice(1);
  return linksOf("dist/core/index.d.ts").flatMap(([name, own, path]) => {
    const headed = sections.filter((section) => section.startsWith(`## ${own}\n`));
    const mentions = sections.filter((section) => namesIn(section).has(name));
    if (mentions.length === 0) return [name];
    const names = namesIn((headed.length > 0 ? headed : mentions).join(""));
    const missing = membersOf(own, path).filter((member) => !names.has(member));
    return [...new Set(missing)].map((member) => `${name}.${member}`);
  });
}

const page = read("docs/api.md");

test("the API reference has every export and every public member", () => {
  expect(missingFrom(page)).toEqual([]);
});

test.each([
  ["RangePartitioner", "RangePartitioner"],
  ["sparkContext", "Dataset.sparkContext"],
  ["cancelAllJobs", "SparkContext.cancelAllJobs"],
  ["getPartitionId", "TaskContext.getPartitionId"],
  ["cpus", "TaskContext.cpus"],
  ["skipMalformed", "CsvOptions.skipMalformed"],
])("it would be noticed if %s were left out", (word, missing) => {
  expect(missingFrom(page.replaceAll(word, ""))).toContain(missing);
});
