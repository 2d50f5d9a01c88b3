import org.apache.spark.SparkContext

object Main {
  def main(args: Array[String]): Unit = {
    val sc = new SparkContext()
    timed {
      val sum = sc.parallelize(1 to 1000).map(_ * 2).reduce(_ + _)
      Seq(s"$sum")
    }
    sc.stop()
  }
}
