import org.apache.spark.SparkContext
import org.apache.spark.mllib.fpm.FPGrowth

object Main {
  def main(args: Array[String]): Unit = {
    val sc = new SparkContext()
    timed {
      val baskets = sc.textFile(args(0))
        .repartition(sc.defaultParallelism) // Spark reads a gzip file as one partition.
        .map(_.trim.split(" ").map(_.toInt))
        .cache()
      val model = new FPGrowth().setMinSupport(args(1).toDouble).run(baskets)
      val lines = checksum(model.freqItemsets.map { set =>
        checksum.hashItems(set.items, set.freq.toInt)
      })
      baskets.unpersist()
      lines
    }
    sc.stop()
  }
}
