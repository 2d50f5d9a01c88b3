"""Reading and writing files."""

import bz2
import gzip
from collections.abc import Callable
from pathlib import Path
from tempfile import mkdtemp

from pyspark import SparkContext, SparkFiles


def folder(files: dict[str, bytes]) -> str:
    root = mkdtemp()
    for name, content in files.items():
        Path(root, name).parent.mkdir(exist_ok=True)
        Path(root, name).write_bytes(content)
    return root


def file(content: bytes, name: str = "a.txt") -> str:
    return f"{folder({name: content})}/{name}"


ABC = {"a.txt": b"A", "b.txt": b"B", "c.log": b"C"}


def parts(sc: SparkContext) -> object:
    out = folder({}) + "/out"
    sc.parallelize([1, "é"], 3).saveAsTextFile(out)
    return {path.name: path.read_text("utf8") for path in Path(out).glob("[!.]*")}


def objects(sc: SparkContext) -> object:
    out = folder({}) + "/out"
    sc.parallelize([("a", [1, None]), ("b", [2.5])]).saveAsPickleFile(out)
    return sorted(sc.pickleFile(out).collect())


def added_file(sc: SparkContext) -> object:
    sc.addFile(file(b"fig", "fruit.txt"))
    return (
        sc.range(2)
        .map(lambda _: Path(SparkFiles.get("fruit.txt")).read_text())
        .collect()
    )


def checkpoint(sc: SparkContext) -> object:
    sc.setCheckpointDir(folder({}))
    rdd = sc.range(3).map(str)
    rdd.checkpoint()
    return [
        rdd.isCheckpointed(),
        rdd.count(),
        rdd.isCheckpointed(),
        rdd.glom().collect(),
    ]


PROGRAMS: dict[str, Callable[[SparkContext], object]] = {
    "LF, CRLF and a lone CR all end a line": lambda sc: sc.textFile(
        file(b"a\nb\r\nc\rd")
    ).collect(),
    "blank lines stay, and a last line end adds none": lambda sc: sc.textFile(
        file(b"\na\n\n\nb\n")
    ).collect(),
    "a byte-order mark is dropped": lambda sc: (
        sc.textFile(file("\ufeffa\n\ufeffb".encode()), 1).map(len).collect()
    ),
    "a bad byte becomes the replacement character": lambda sc: sc.textFile(
        file(b"a\xffb")
    ).collect(),
    "a line that starts on a boundary goes to the earlier split": lambda sc: (
        sc.textFile(file(b"aa\nbb\ncc\ndd\n"), 2).glom().collect()
    ),
    "a long line leaves splits empty": lambda sc: (
        sc.textFile(file(b"aaaaaaaaaaaa\nb\n"), 4).glom().collect()
    ),
    "CRLF across a boundary": lambda sc: (
        sc.textFile(file(b"aa\r\nb\r\ncc"), 3).glom().collect()
    ),
    "a character across a boundary": lambda sc: (
        sc.textFile(file("日本\n語🙂\né".encode()), 4).glom().collect()
    ),
    "the last split may be a tenth larger": lambda sc: [
        sc.textFile(file(b"x" * size), 2).getNumPartitions()
        for size in (1, 5, 19, 23, 100)
    ],
    "splits are sized over all files, and span none": lambda sc: sc.textFile(
        folder({"a": b"x" * 90, "b": b"x" * 5, "c": b"x" * 5}), 4
    ).getNumPartitions(),
    "an empty file or folder has no partitions": lambda sc: [
        sc.textFile(path).getNumPartitions() for path in (file(b""), folder({}))
    ],
    "hidden files are skipped": lambda sc: sc.textFile(
        folder({"a": b"A", "_b": b"B", ".c": b"C"})
    ).collect(),
    "globs": lambda sc: [
        sorted(sc.textFile(f"{folder(ABC)}/{glob}").collect())
        for glob in ("*.txt", "?.log", "[^a].*", "{a,c}.*")
    ],
    "a glob that matches folders reads their files": lambda sc: sorted(
        sc.textFile(folder({"d1/a": b"A", "d2/b": b"B", "e/c": b"C"}) + "/d*").collect()
    ),
    "a file named twice is read twice": lambda sc: sc.textFile(
        ",".join([file(b"A")] * 2)
    ).collect(),
    "a file URL": lambda sc: sc.textFile("file://" + file(b"A")).collect(),
    "a missing file throws": lambda sc: sc.textFile(folder({}) + "/missing").collect(),
    "a glob without a match throws": lambda sc: sc.textFile(
        folder(ABC) + "/*.csv"
    ).collect(),
    "a folder inside the folder throws": lambda sc: sc.textFile(
        folder({"a": b"A", "inner/b": b"B"})
    ).collect(),
    "gzip is one partition": lambda sc: (
        sc.textFile(file(gzip.compress(b"a\nb\n"), "a.gz"), 4).glom().collect()
    ),
    "bzip2": lambda sc: sc.textFile(file(bz2.compress(b"a\nb\n"), "a.bz2")).collect(),
    "wholeTextFiles keeps line ends and empty files": lambda sc: (
        sc.wholeTextFiles(folder({"a": b"1\r\n2\n", "b": b""}))
        .map(lambda kv: (Path(kv[0]).name, kv[1]))
        .collectAsMap()
    ),
    "binaryFiles": lambda sc: (
        sc.binaryFiles(file(b"\x00\xff\n")).values().map(list).collect()
    ),
    "binaryRecords": lambda sc: (
        sc.binaryRecords(file(b"abcdef"), 2).map(list).collect()
    ),
    "saveAsTextFile writes a part for each partition": parts,
    "saveAsTextFile throws on a folder that exists": lambda sc: sc.range(
        2
    ).saveAsTextFile(folder({})),
    "saved objects come back": objects,
    "tasks find an added file": added_file,
    "checkpoint takes effect at the next action": checkpoint,
}
