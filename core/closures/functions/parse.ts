import { createRequire } from "node:module";
import type * as Acorn from "acorn";
import { Refusal } from "../../serialization/refusal.js";

const require = createRequire(import.meta.url);

/** A method's text is no expression, so it is parsed inside an object. */
export function parse(source: string) {
  const acorn: typeof Acorn = require("acorn");
  const asMethod = `({${source.replace(/^((?:async|get|set)?[\s*]*)#/, "$1_")}\n})`;
  for (const sourceType of ["module", "script"] as const) {
    for (const text of [`(${source}\n)`, asMethod]) {
      try {
        const program = acorn.parse(text, {
          ecmaVersion: "latest",
          sourceType,
          ranges: true,
          checkPrivateFields: false,
          allowSuperOutsideMethod: true,
          allowImportExportEverywhere: true,
        });
        const { expression } = program.body[0] as Acorn.ExpressionStatement;
        return { text, program, expression, sloppy: sourceType === "script" };
      } catch {
        continue;
      }
    }
  }
  throw new Refusal(
    "is a function whose source cannot be parsed on its own. Wrap it in a function that can be.",
  );
}
