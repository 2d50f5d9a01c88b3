package conformance

import org.apache.spark.{HashPartitioner, SparkConf, SparkContext}
import org.apache.spark.rdd.RDD

/** Where Scala and PySpark differ, Firesteel follows Scala. */
object differences extends Family {
  def pairs(sc: SparkContext, n: Int) = sc.parallelize(0 until 12, n).keyBy(_ % 4)
  def placed(sc: SparkContext, n: Int) = pairs(sc, 1).partitionBy(new HashPartitioner(n))
  def shapes(rdds: RDD[_]*) = rdds.map(rdd => (rdd.getNumPartitions, rdd.partitioner.isDefined))

  val programs = Seq(
    "where strings go" -> { sc =>
      Seq("", "a", "spark", "a rather longer key", "żółć", "🙂").map(new HashPartitioner(97).getPartition)
    },
    "where integers go" -> { sc =>
      Seq(0, 98, -1, -97, Int.MaxValue, Int.MinValue).map(new HashPartitioner(97).getPartition)
    },
    "a join has the larger input's partition count" -> { sc =>
      shapes(pairs(sc, 3).join(pairs(sc, 5)), pairs(sc, 3).cogroup(pairs(sc, 1), pairs(sc, 2)))
    },
    "a join keeps a partitioner unless it is ten times too small" -> { sc =>
      shapes(placed(sc, 2).join(pairs(sc, 19)), placed(sc, 2).join(pairs(sc, 20)),
        placed(sc, 2).join(placed(sc, 3)))
    },
    "subtracting has the left side's partition count" -> { sc =>
      shapes(pairs(sc, 3).subtract(pairs(sc, 5)), pairs(sc, 3).subtractByKey(pairs(sc, 5)),
        placed(sc, 2).subtract(pairs(sc, 5)))
    },
    "intersection has the larger count, and no partitioner" -> { sc =>
      shapes(pairs(sc, 3).intersection(pairs(sc, 5)), placed(sc, 2).intersection(pairs(sc, 5)))
    },
    "distinct keeps a partitioner while the count stays" -> { sc =>
      shapes(placed(sc, 3).distinct(), placed(sc, 3).distinct(2), pairs(sc, 3).distinct())
    },
    "samples keep a partitioner, and numbering drops it" -> { sc =>
      val p = placed(sc, 3)
      shapes(p.randomSplit(Array(1.0))(0), p.sampleByKey(false, Map(0 -> 1.0)), p.zipWithIndex(), p.zip(p))
    },
    "sortByKey sets a partitioner, and sortBy none" -> { sc =>
      shapes(pairs(sc, 3).sortByKey(), pairs(sc, 3).sortBy(_._2))
    },
    "a sort of few keys has few partitions" -> { sc =>
      shapes(pairs(sc, 2).sortByKey(true, 9), pairs(sc, 3).filter(_ => false).sortByKey())
    },
    "a union ignores inputs without partitions" -> { sc =>
      shapes(sc.union(placed(sc, 3), sc.emptyRDD[(Int, Int)], placed(sc, 3)))
    },
    "a union of inputs placed alike joins their partitions in order" -> { sc =>
      placed(sc, 2).union(placed(sc, 2).mapValues(_ + 100)).values.glom().collect()
    },
    "transformations of no partitions" -> { sc =>
      val none = sc.emptyRDD[(Int, Int)]
      shapes(none.groupByKey(), none.distinct(), none.sortByKey(), none.coalesce(2), none.join(none))
    },
    "repartition deals evenly" -> { sc =>
      sc.range(0, 10, 1, 1).repartition(4).glom().map(_.length).collect().sorted
    },
    "how often treeAggregate uses the zero" -> { sc =>
      for (n <- Seq(1, 2, 7, 16); depth <- Seq(1, 2, 3))
        yield sc.range(0, 4, 1, n).treeAggregate(1)((t, _) => t, _ + _, depth)
    },
    "treeAggregate of no partitions is the zero" -> { sc =>
      sc.emptyRDD[Int].treeAggregate(7)(_ + _, _ + _)
    },
    "top and histogram of no partitions" -> { sc =>
      (sc.emptyRDD[Int].top(2), sc.emptyRDD[Double].histogram(Array(0.0, 1.0, 2.0)))
    },
    "histogram throws on NaN" -> { sc =>
      sc.parallelize(Seq(1.0, Double.NaN)).histogram(2)
    },
    "histogram edges in tenths" -> { sc =>
      sc.range(0, 11).map(_ / 10.0).histogram(10)
    },
    "NaN sorts last" -> { sc =>
      sc.parallelize(Seq(2.0, Double.NaN, -1.0, Double.PositiveInfinity)).sortBy(x => x).collect()
    },
    "strings sort by UTF-16 unit" -> { sc =>
      sc.parallelize(Seq("ｚ", "🙂", "z")).takeOrdered(3)
    },
    "sample throws on a probability above 1" -> { sc =>
      sc.range(0, 4).sample(false, 1.5).collect()
    },
    "pipe throws on an exit code by default" -> { sc =>
      sc.range(0, 4).pipe("false").collect()
    },
    "a missing setting throws" -> { sc =>
      new SparkConf(false).get("missing")
    },
  )
}
