import org.apache.spark.SparkContext

object Main {
  def main(args: Array[String]): Unit = {
    val sc = new SparkContext()
    timed {
      countClicks(sc, args) { clicks =>
        clicks.updateStateByKey[Int]((ones: Seq[Int], total: Option[Int]) => Some(total.getOrElse(0) + ones.size))
      }
    }
    sc.stop()
  }
}
