import org.apache.spark.SparkContext
import org.apache.spark.mllib.fpm.{FPGrowth, PrefixSpan}

object Main {
  def main(args: Array[String]): Unit = {
    val sc = new SparkContext()
    timed {
      val visits = sc.textFile(args(0))
        .repartition(sc.defaultParallelism) // Spark reads a gzip file as one partition.
        .filter(line => line.nonEmpty && line.head.isDigit)
        .map(_.trim.split(" ").map(_.toInt))
        .cache()

      val baskets = visits.map(_.distinct).cache()
      val model = new FPGrowth().setMinSupport(0.01).run(baskets)
      val pageSets = model.freqItemsets.cache().sortBy(-_.freq).collect()
      val rules = model.generateAssociationRules(0.4).sortBy(-_.confidence).collect()

      val miner = new PrefixSpan().setMinSupport(0.005).setMaxPatternLength(15)
      val paths = miner.run(visits.map(_.map(Array(_)))).freqSequences.cache()
      val countByLength = paths
        .map(path => (path.sequence.length, 1))
        .reduceByKey(_ + _)
        .sortByKey()
        .collect()
      val total = paths.count()
      val bestByLength = paths
        .map(path => (path.sequence.length, path))
        .groupByKey()
        .mapValues(_.maxBy(_.freq))
        .sortByKey()
        .collect()
      sc.getPersistentRDDs.values.foreach(_.unpersist())

      def list(pages: Array[Int]) = pages.sorted.mkString(",")
      Seq.concat(
        pageSets.map(set => s"set ${list(set.items)} ${set.freq}"),
        rules.map { rule =>
          s"rule ${list(rule.antecedent)} ${list(rule.consequent)} ${(rule.confidence * 1e6).round}"
        },
        countByLength.map { case (length, count) => s"length $length $count" },
        bestByLength.map { case (_, path) =>
          s"best ${path.sequence.flatten.mkString(",")} ${path.freq}"
        },
        Seq(s"total $total"),
      )
    }
    sc.stop()
  }
}
