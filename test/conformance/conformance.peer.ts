import { beforeAll, expect, test } from "vitest";
import { type Answers, askSpark, committedAnswers, families, type Family, plain } from "./suite.js";

let answers: Map<Family, Answers>;
beforeAll(async () => {
  answers = await askSpark(families);
});

test.for(families)("Spark still gives the committed answers to $name", (family) => {
  expect(plain(answers.get(family))).toEqual(plain(committedAnswers(family)));
});
