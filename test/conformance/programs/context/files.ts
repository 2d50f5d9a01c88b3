// Reading and writing files.
import { readdirSync, readFileSync } from "node:fs";
import { basename } from "node:path";
import { gzipSync } from "node:zlib";
import { SparkFiles } from "firesteel";
import { tempFolder } from "../../../support/context.js";
import { writeFiles } from "../../../support/files.js";
import { type Programs, sorted, throws } from "../../vocabulary.js";

function folder(files) {
  const root = tempFolder();
  writeFiles(root, files);
  return root;
}

const file = (content, name = "a.txt") => `${folder({ [name]: content })}/${name}`;
const ABC = { "a.txt": "A", "b.txt": "B", "c.log": "C" };
const BZIP2_OF_TWO_LINES = Buffer.from(
  "QlpoOTFBWSZTWTyFQRIAAAFBAAAQMAAgADDMDHqCcXckU4UJA8hUESA=",
  "base64",
);

export default {
  "LF, CRLF and a lone CR all end a line": (sc) => sc.textFile(file("a\nb\r\nc\rd")).collect(),
  "blank lines stay, and a last line end adds none": (sc) =>
    sc.textFile(file("\na\n\n\nb\n")).collect(),
  "a byte-order mark is dropped": (sc) =>
    sc
      .textFile(file("\ufeffa\n\ufeffb"), 1)
      .map((line) => line.length)
      .collect(),
  "a bad byte becomes the replacement character": (sc) =>
    sc.textFile(file(Buffer.from("a\xffb", "latin1"))).collect(),
  "a line that starts on a boundary goes to the earlier split": (sc) =>
    sc.textFile(file("aa\nbb\ncc\ndd\n"), 2).glom().collect(),
  "a long line leaves splits empty": (sc) =>
    sc.textFile(file("aaaaaaaaaaaa\nb\n"), 4).glom().collect(),
  "CRLF across a boundary": (sc) => sc.textFile(file("aa\r\nb\r\ncc"), 3).glom().collect(),
  "a character across a boundary": (sc) => sc.textFile(file("日本\n語🙂\né"), 4).glom().collect(),
  "the last split may be a tenth larger": (sc) =>
    Promise.all(
      [1, 5, 19, 23, 100].map((size) => sc.textFile(file("x".repeat(size)), 2).getNumPartitions()),
    ),
  "splits are sized over all files, and span none": (sc) =>
    sc
      .textFile(folder({ a: "x".repeat(90), b: "x".repeat(5), c: "x".repeat(5) }), 4)
      .getNumPartitions(),
  "an empty file or folder has no partitions": (sc) =>
    Promise.all([file(""), folder({})].map((path) => sc.textFile(path).getNumPartitions())),
  "hidden files are skipped": (sc) => sc.textFile(folder({ a: "A", _b: "B", ".c": "C" })).collect(),
  globs: async (sc) =>
    Promise.all(
      ["*.txt", "?.log", "[^a].*", "{a,c}.*"].map(async (glob) =>
        sorted(await sc.textFile(`${folder(ABC)}/${glob}`).collect()),
      ),
    ),
  "a glob that matches folders reads their files": async (sc) =>
    sorted(await sc.textFile(folder({ "d1/a": "A", "d2/b": "B", "e/c": "C" }) + "/d*").collect()),
  "a file named twice is read twice": (sc) =>
    sc.textFile(Array(2).fill(file("A")).join(",")).collect(),
  "a file URL": (sc) => sc.textFile("file://" + file("A")).collect(),
  "a missing file throws": throws(/missing/, (sc) =>
    sc.textFile(folder({}) + "/missing").collect(),
  ),
  "a glob without a match throws": throws(/\*\.csv/, (sc) =>
    sc.textFile(folder(ABC) + "/*.csv").collect(),
  ),
  "a folder inside the folder throws": throws(/inner/, (sc) =>
    sc.textFile(folder({ a: "A", "inner/b": "B" })).collect(),
  ),
  "gzip is one partition": (sc) =>
    sc
      .textFile(file(gzipSync("a\nb\n"), "a.gz"), 4)
      .glom()
      .collect(),
  bzip2: (sc) => sc.textFile(file(BZIP2_OF_TWO_LINES, "a.bz2")).collect(),
  "wholeTextFiles keeps line ends and empty files": (sc) =>
    sc
      .wholeTextFiles(folder({ a: "1\r\n2\n", b: "" }))
      .map((kv) => [basename(kv[0]), kv[1]])
      .collectAsMap(),
  binaryFiles: (sc) =>
    sc
      .binaryFiles(file(Buffer.of(0, 255, 10)))
      .values()
      .map(Array.from)
      .collect(),
  binaryRecords: (sc) => sc.binaryRecords(file("abcdef"), 2).map(Array.from).collect(),
  "saveAsTextFile writes a part for each partition": async (sc) => {
    const out = folder({}) + "/out";
    await sc.parallelize([1, "é"], 3).saveAsTextFile(out);
    return new Map(readdirSync(out).map((name) => [name, readFileSync(`${out}/${name}`, "utf8")]));
  },
  "saveAsTextFile throws on a folder that exists": throws(/exists/, (sc) =>
    sc.range(2).saveAsTextFile(folder({})),
  ),
  "saved objects come back": async (sc) => {
    const out = folder({}) + "/out";
    await sc
      .parallelize([
        ["a", [1, null]],
        ["b", [2.5]],
      ])
      .saveAsObjectFile(out);
    return sorted(await sc.objectFile(out).collect());
  },
  "tasks find an added file": (sc) => {
    sc.addFile(file("fig", "fruit.txt"));
    return sc
      .range(2)
      .map(() => readFileSync(SparkFiles.get("fruit.txt"), "utf8"))
      .collect();
  },
  "checkpoint takes effect at the next action": async (sc) => {
    sc.setCheckpointDir(folder({}));
    const rdd = sc.range(3).map(String);
    rdd.checkpoint();
    return [
      rdd.isCheckpointed(),
      await rdd.count(),
      rdd.isCheckpointed(),
      await rdd.glom().collect(),
    ];
  },
} satisfies Programs;
