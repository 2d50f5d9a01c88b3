import org.apache.spark.{SparkConf, SparkContext}

/** The twin of span.ts. */
class Span(val count: Int, val least: Int, val most: Int) extends Serializable {
  def merge(other: Span): Span = new Span(count + other.count, least min other.least, most max other.most)
  def hash: Int = count * (most - least + 1)
}

object Main {
  def main(args: Array[String]): Unit = {
    val readings = args(0).toInt
    val sensors = args(1).toInt
    val sc = new SparkContext(new SparkConf().registerKryoClasses(Array(classOf[Span])))
    timed {
      val spans = sc.parallelize(0 until readings)
        .map(n => (scramble(n) % sensors, new Span(1, n % 1000, n % 1000)))
        .reduceByKey(_ merge _)
      checksum(spans.map { case (sensor, span) => (2 * sensor + 1) * span.hash })
    }
    sc.stop()
  }
}
