import org.apache.spark.SparkContext

object Main {
  def main(args: Array[String]): Unit = {
    val sc = new SparkContext()
    timed {
      val counts = sc.textFile(args(0))
        .flatMap(_.split(" "))
        .filter(_.nonEmpty)
        .map((_, 1))
        .reduceByKey(_ + _)
        .collect()
      counts.map { case (word, count) => s"$word $count" }
    }
    sc.stop()
  }
}
