package conformance

import org.apache.spark.{HashPartitioner, Partitioner, RangePartitioner, SparkConf, SparkContext}
import org.apache.spark.storage.StorageLevel
import org.apache.spark.util.StatCounter

/** Methods that PySpark lacks. */
object methods extends Family {
  def pairs(sc: SparkContext) = sc.parallelize(0 until 12, 3).keyBy(_ % 4)

  val programs = Seq(
    "makeRDD slices a list by the plain formula" -> { sc =>
      sc.makeRDD(List.range(0, 10), 4).glom().collect()
    },
    "collect with a partial function" -> { sc =>
      sc.range(0, 6).collect { case x if x % 2 == 0 => x * 10 }.collect()
    },
    "zipPartitions of unequal sizes" -> { sc =>
      sc.range(0, 4).zipPartitions(sc.range(10, 16))((a, b) => Iterator(a.sum, b.sum)).collect()
    },
    "zipPartitions of four" -> { sc =>
      val r = sc.range(0, 2)
      r.zipPartitions(r, r, r)((a, b, c, d) => a ++ b ++ c ++ d).glom().collect()
    },
    "zipPartitions keeps the partitioner on request" -> { sc =>
      val p = pairs(sc).partitionBy(new HashPartitioner(2))
      Seq(true, false).map(keep => p.zipPartitions(p, keep)((a, _) => a).partitioner.isDefined)
    },
    "filterByRange includes both ends" -> { sc =>
      pairs(sc).filterByRange(1, 2).collect()
    },
    "filterByRange after a descending sort" -> { sc =>
      pairs(sc).sortByKey(false).filterByRange(1, 2).keys.collect()
    },
    "sampleByKeyExact rounds up" -> { sc =>
      pairs(sc).sampleByKeyExact(false, Map(0 -> 0.0, 1 -> 0.1, 2 -> 0.5, 3 -> 1.0), 1).countByKey()
    },
    "countApproxDistinctByKey" -> { sc =>
      pairs(sc).mapValues(_ / 5).countApproxDistinctByKey(0.01).collectAsMap()
    },
    "countApproxDistinct by precision" -> { sc =>
      pairs(sc).keys.countApproxDistinct(12, 0)
    },
    "countApproxDistinctByKey by precision" -> { sc =>
      pairs(sc).countApproxDistinctByKey(12, 16, new HashPartitioner(4)).glom().collect()
    },
    "countApproxDistinct throws on a precision below 4" -> { sc =>
      pairs(sc).keys.countApproxDistinct(3, 0)
    },
    "reduceByKey with the partitioner first" -> { sc =>
      pairs(sc).reduceByKey(new HashPartitioner(4), _ + _).glom().collect()
    },
    "combineByKey without combining on the map side" -> { sc =>
      pairs(sc).combineByKey[Int]((_: Int) => 1, (c: Int, _: Int) => c + 10,
        (a: Int, b: Int) => a + b + 100, new HashPartitioner(2), false).collectAsMap()
    },
    "popVariance and popStdev" -> { sc =>
      Seq(sc.range(0, 10).popVariance(), sc.range(0, 10).popStdev())
    },
    "histogram told that its buckets are even" -> { sc =>
      Seq(true, false).map(even => sc.range(0, 11).histogram(Array(0.0, 1.0, 10.0), even))
    },
    "the text of a StatCounter" -> { sc =>
      Seq(StatCounter(1, 2, 4.5).toString, StatCounter().toString)
    },
    "long and double accumulators" -> { sc =>
      val (long, double) = (sc.longAccumulator("rows"), sc.doubleAccumulator)
      sc.range(0, 4).foreach(x => long.add(x))
      Seq[Any](long.name, long.sum, long.count, long.avg, long.isZero, double.avg, double.isZero)
    },
    "a collection accumulator" -> { sc =>
      val seen = sc.collectionAccumulator[Long]
      sc.range(0, 4, 1, 1).foreach(x => seen.add(x % 3))
      seen.value
    },
    "pipe with its own printing" -> { sc =>
      sc.range(0, 2).pipe(Seq("cat"), Map.empty[String, String], print => print("head"),
        (x, print) => print(s"<$x>")).collect()
    },
    "a RangePartitioner puts a bound in the lower range" -> { sc =>
      val ranges = new RangePartitioner(2, pairs(sc))
      pairs(sc).partitionBy(ranges).keys.glom().map(_.sorted).collect()
    },
    "defaultPartitioner keeps one that is large enough" -> { sc =>
      val placed = pairs(sc).partitionBy(new HashPartitioner(2))
      Seq(19, 20).map(n => Partitioner.defaultPartitioner(sc.range(0, 1, 1, n), placed).numPartitions)
    },
    "partitions, and where they would like to run" -> { sc =>
      val rdd = pairs(sc)
      rdd.partitions.map(part => (part.index, rdd.preferredLocations(part)))
    },
    "setInterruptOnCancel is a local property" -> { sc =>
      sc.setInterruptOnCancel(true)
      sc.getLocalProperty("spark.job.interruptOnCancel")
    },
    "storage levels describe themselves" -> { sc =>
      Seq("NONE", "DISK_ONLY_3", "MEMORY_ONLY", "MEMORY_ONLY_SER_2", "MEMORY_AND_DISK", "OFF_HEAP")
        .map(StorageLevel.fromString).map(level => (level.description, level.isValid))
    },
    "times and sizes in settings" -> { sc =>
      val conf = new SparkConf(false).set("t", "90500ms").set("s", "1536m").set("n", "7")
      Seq(conf.getTimeAsSeconds("t"), conf.getTimeAsMs("n"), conf.getTimeAsMs("x", "2min"),
        conf.getSizeAsGb("s"), conf.getSizeAsKb("s"), conf.getSizeAsMb("n"))
    },
  )
}
