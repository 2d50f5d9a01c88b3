import org.apache.spark.{SparkConf, SparkContext}

/** The twin of orders.ts. */
case class Order(id: Int, user: Int, city: String, price: Double, paid: Boolean)

object Order {
  private val Cities = Array("Lisbon", "Nairobi", "Osaka", "Quito", "Tallinn")

  def at(id: Int, users: Int): Order =
    Order(id, scramble(id) % users, Cities(id % 5), id % 1000 / 4.0, id % 3 > 0)

  def score(orders: Iterable[Order]): Int =
    orders.iterator.filter(_.paid).map(o => o.id + (o.city.length * o.price * 4).toInt).sum
}

object Main {
  def main(args: Array[String]): Unit = {
    val count = args(0).toInt
    val users = args(1).toInt
    val sc = new SparkContext(new SparkConf().registerKryoClasses(Array(classOf[Order])))
    timed {
      val byUser = sc.parallelize(0 until count).map(Order.at(_, users)).groupBy(_.user)
      checksum(byUser.map { case (user, orders) => (2 * user + 1) * Order.score(orders) })
    }
    sc.stop()
  }
}
