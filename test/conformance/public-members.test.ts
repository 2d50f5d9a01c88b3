import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { projectRoot } from "../support/cache.js";

// The declarations are the public surface: the build strips what is marked internal.
const CLASS = /^(?:export )?declare (?:abstract )?class (\w+)(.*)\{\n([^]*?)^\}/gm;
const MEMBER =
  /^ {4}(?!private |protected |constructor\()(?:(?:static|abstract|readonly|get|set) )*(\w+)/gm;

function textOf(folder, suffix) {
  return readdirSync(join(projectRoot, folder), { recursive: true, encoding: "utf8" })
    .filter((file) => file.endsWith(suffix))
    .map((file) => readFileSync(join(projectRoot, folder, file), "utf8"))
    .join("\n");
}

const classes = new Map(
  [...textOf("dist/core", ".d.ts").matchAll(CLASS)].map(([, name, heading, body]) => [
    name,
    {
      parent: /^(?:<.*>)? extends (\w+)/.exec(heading)?.[1],
      members: [...body.matchAll(MEMBER)].map(([, member]) => member),
    },
  ]),
);

function membersOf(name) {
  const { members = [], parent } = classes.get(name) ?? {};
  return [...new Set([...members, ...(parent ? membersOf(parent) : [])])];
}

const index = readFileSync(join(projectRoot, "dist/core/index.d.ts"), "utf8");
const exported = [...new Set(index.match(/\w+/g))].filter((name) => classes.has(name));

/** Names that follow a dot, or stand alone in quotes, as in a table of cases. */
const used = new Set(textOf("test", ".ts").match(/(?<=\.)\w+|(?<=")\w+(?=")/g));

test("the declarations are read through the whole chain of classes", () => {
  expect(exported).toEqual(expect.arrayContaining(["SparkContext", "Dataset", "Broadcast"]));
  expect(membersOf("Dataset").length).toBeGreaterThan(100);
  expect(membersOf("Dataset")).toContain("sparkContext");
  expect(membersOf("Dataset")).not.toContain("perform");
});

test.each(exported)("every public member of %s appears in a test", (name) => {
  expect(membersOf(name).filter((member) => !used.has(member))).toEqual([]);
});
