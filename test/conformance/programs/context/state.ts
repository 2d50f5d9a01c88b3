// Names, storage levels, tags and settings.
import { SparkConf, StorageLevel } from "firesteel";
import { type Programs, sorted, throws } from "../../vocabulary.js";

export default {
  "a Dataset has no name until it is given one": (sc) => [
    sc.range(1).name,
    sc.range(1).setName("ones").name,
  ],
  "ids rise": (sc) => sc.range(1).id < sc.range(1).id,
  "the storage level follows persist and unpersist": (sc) => {
    const rdd = sc.range(2);
    return [
      rdd.getStorageLevel().useDisk,
      rdd.persist(StorageLevel.DISK_ONLY).getStorageLevel().useDisk,
      rdd.unpersist().getStorageLevel().useDisk,
    ];
  },
  "the same level may be set twice": (sc) => sc.range(3).cache().cache().collect(),
  "another level throws": throws(/unpersist/, (sc) =>
    sc.range(3).cache().persist(StorageLevel.DISK_ONLY),
  ),
  "localCheckpoint takes effect at the next action": async (sc) => {
    const rdd = sc.range(3).map(String);
    rdd.localCheckpoint();
    return [
      rdd.isCheckpointed(),
      await rdd.collect(),
      rdd.isCheckpointed(),
      rdd.isLocallyCheckpointed(),
      rdd.getCheckpointFile(),
    ];
  },
  "job tags come and go": (sc) => {
    for (const tag of ["b", "a", "b", "c"]) sc.addJobTag(tag);
    sc.removeJobTag("c");
    const before = sorted(sc.getJobTags());
    sc.clearJobTags();
    return [before, sorted(sc.getJobTags())];
  },
  "a job tag with a comma throws": throws(/commas/, (sc) => sc.addJobTag("a,b")),
  "a job group is two local properties": (sc) => {
    sc.setJobGroup("nightly", "the report");
    return ["spark.jobGroup.id", "spark.job.description"].map((name) => sc.getLocalProperty(name));
  },
  "settings are kept under Spark's keys": () =>
    sorted(
      new SparkConf(false)
        .setMaster("local")
        .setAppName("app")
        .setExecutorEnv("TZ", "UTC")
        .getAll(),
    ),
  "setIfMissing yields to set": () =>
    new SparkConf(false)
      .setAll([
        ["b", "1"],
        ["a", "2"],
      ])
      .set("a", "3")
      .setIfMissing("a", "4")
      .setIfMissing("c", "5")
      .toDebugString(),
  "an unknown log level throws": throws(/LOUD/, (sc) => sc.setLogLevel("LOUD")),
} satisfies Programs;
