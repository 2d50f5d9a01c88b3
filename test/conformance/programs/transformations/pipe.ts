// Partitions sent through another program.
import { type Programs, throws } from "../../vocabulary.js";

export default {
  "a command": (sc) => sc.parallelize(["ab", "", "cd"]).pipe("tr a-z A-Z").collect(),
  "numbers come back as text": (sc) => sc.range(3).pipe("cat").collect(),
  "one process for each partition, empty or not": (sc) =>
    sc.parallelize([1, 2], 3).pipe("awk 'END { print NR }'").collect(),
  "a quoted argument stays whole": (sc) =>
    sc.parallelize(["a b"], 1).pipe("sed 's/a b/c  d/'").collect(),
  "environment variables": (sc) => sc.range(0).pipe("printenv FRUIT", { FRUIT: "fig" }).collect(),
  "text beyond ASCII": (sc) => sc.parallelize(["żółć", "日本", "🙂"]).pipe("cat").collect(),
  "more data than a pipe holds": (sc) => sc.range(50_000).pipe("cat").map(Number).sum(),
  "an exit code is ignored on request": (sc) => sc.range(4).pipe("grep 3", {}, false).collect(),
  "a checked exit code throws": throws(/exit code 1/, (sc) =>
    sc.range(4).pipe("grep 3", {}, true).collect(),
  ),
  "a missing program throws": throws(/Could not start/, (sc) =>
    sc.range(4).pipe("no-such-program").collect(),
  ),
} satisfies Programs;
