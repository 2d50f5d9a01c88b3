"""Names, storage levels, tags and settings."""

from collections.abc import Callable

from pyspark import SparkConf, SparkContext, StorageLevel


def storage_level(sc: SparkContext) -> object:
    rdd = sc.range(2)
    return [
        rdd.getStorageLevel().useDisk,
        rdd.persist(StorageLevel.DISK_ONLY).getStorageLevel().useDisk,
        rdd.unpersist().getStorageLevel().useDisk,
    ]


def local_checkpoint(sc: SparkContext) -> object:
    rdd = sc.range(3).map(str)
    rdd.localCheckpoint()
    return [
        rdd.isCheckpointed(),
        rdd.collect(),
        rdd.isCheckpointed(),
        rdd.isLocallyCheckpointed(),
        rdd.getCheckpointFile(),
    ]


def job_tags(sc: SparkContext) -> object:
    for tag in ("b", "a", "b", "c"):
        sc.addJobTag(tag)
    sc.removeJobTag("c")
    before = sorted(sc.getJobTags())
    sc.clearJobTags()
    return [before, sorted(sc.getJobTags())]


def job_group(sc: SparkContext) -> object:
    sc.setJobGroup("nightly", "the report")
    return [
        sc.getLocalProperty(name)
        for name in ("spark.jobGroup.id", "spark.job.description")
    ]


PROGRAMS: dict[str, Callable[[SparkContext], object]] = {
    "a Dataset has no name until it is given one": lambda sc: [
        sc.range(1).name(),
        sc.range(1).setName("ones").name(),
    ],
    "ids rise": lambda sc: sc.range(1).id() < sc.range(1).id(),
    "the storage level follows persist and unpersist": storage_level,
    "the same level may be set twice": lambda sc: sc.range(3).cache().cache().collect(),
    "another level throws": lambda sc: (
        sc.range(3).cache().persist(StorageLevel.DISK_ONLY)
    ),
    "localCheckpoint takes effect at the next action": local_checkpoint,
    "job tags come and go": job_tags,
    "a job tag with a comma throws": lambda sc: sc.addJobTag("a,b"),
    "a job group is two local properties": job_group,
    "settings are kept under Spark's keys": lambda sc: sorted(
        SparkConf(False)
        .setMaster("local")
        .setAppName("app")
        .setExecutorEnv("TZ", "UTC")
        .getAll()
    ),
    "setIfMissing yields to set": lambda sc: (
        SparkConf(False)
        .setAll([("b", "1"), ("a", "2")])
        .set("a", "3")
        .setIfMissing("a", "4")
        .setIfMissing("c", "5")
        .toDebugString()
    ),
    "an unknown log level throws": lambda sc: sc.setLogLevel("LOUD"),
}
