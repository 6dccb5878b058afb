import io.trino.tpch.TpchColumn;
import io.trino.tpch.TpchEntity;
import io.trino.tpch.TpchTable;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.lang.reflect.Field;
import java.nio.charset.StandardCharsets;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.stream.IntStream;
import java.util.stream.StreamSupport;
import org.apache.hadoop.hdfs.DFSClient;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;

/**
 * Spark's side of SparkBenchmark, in a JVM of its own with Spark's Hadoop client. It takes one
 * command on each line of standard input, and answers each with one line.
 */
public final class SparkQueries {
  private static final int CLIENTS = 4;
  private static final List<String> TABLES =
      List.of("lineitem", "orders", "customer", "part", "supplier", "nation");

  /** TPC-H's queries 1, 3, 4, 5, 6, 10, 12 and 14. Each ? is the first day of a random month. */
  private static final List<String> QUERIES =
      List.of(
          "select l_returnflag, l_linestatus, sum(l_quantity), sum(l_extendedprice * (1 - l_discount) * (1 + l_tax)), avg(l_discount), count(*) from lineitem where l_shipdate <= date '1998-09-02' group by 1, 2",
          "select l_orderkey, sum(l_extendedprice * (1 - l_discount)) revenue, o_orderdate, o_shippriority from customer, orders, lineitem where c_mktsegment = 'BUILDING' and c_custkey = o_custkey and l_orderkey = o_orderkey and o_orderdate < ? and l_shipdate > ? group by 1, 3, 4 order by revenue desc limit 10",
          "select o_orderpriority, count(*) from orders where o_orderdate >= ? and o_orderdate < add_months(?, 3) and exists (select * from lineitem where l_orderkey = o_orderkey and l_commitdate < l_receiptdate) group by 1",
          "select n_name, sum(l_extendedprice * (1 - l_discount)) from customer, orders, lineitem, supplier, nation where c_custkey = o_custkey and l_orderkey = o_orderkey and l_suppkey = s_suppkey and c_nationkey = s_nationkey and s_nationkey = n_nationkey and n_regionkey = 2 and o_orderdate >= ? and o_orderdate < add_months(?, 12) group by 1",
          "select sum(l_extendedprice * l_discount) from lineitem where l_shipdate >= ? and l_shipdate < add_months(?, 12) and l_discount between 0.05 and 0.07 and l_quantity < 24",
          "select c_custkey, c_name, sum(l_extendedprice * (1 - l_discount)) revenue, n_name from customer, orders, lineitem, nation where c_custkey = o_custkey and l_orderkey = o_orderkey and o_orderdate >= ? and o_orderdate < add_months(?, 3) and l_returnflag = 'R' and c_nationkey = n_nationkey group by 1, 2, 4 order by revenue desc limit 20",
          "select l_shipmode, count_if(o_orderpriority in ('1-URGENT', '2-HIGH')), count(*) from orders, lineitem where o_orderkey = l_orderkey and l_shipmode in ('MAIL', 'SHIP') and l_commitdate < l_receiptdate and l_shipdate < l_commitdate and l_receiptdate >= ? and l_receiptdate < add_months(?, 12) group by 1",
          "select sum(if(p_type like 'PROMO%', l_extendedprice * (1 - l_discount), 0)) / sum(l_extendedprice * (1 - l_discount)) from lineitem, part where l_partkey = p_partkey and l_shipdate >= ? and l_shipdate < add_months(?, 1)");

  private final SparkSession spark =
      SparkSession.builder()
          .master("local[8]")
          .config("spark.ui.enabled", false)
          .config("spark.driver.host", "127.0.0.1")
          .config("spark.driver.bindAddress", "127.0.0.1")
          .config("spark.log.level", "ERROR")
          .config("spark.sql.shuffle.partitions", 2)
          .config("spark.sql.datetime.java8API.enabled", true)
          .getOrCreate();

  public static void main(String[] args) throws Exception {
    SparkQueries queries = new SparkQueries();
    BufferedReader in =
        new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    for (String line; (line = in.readLine()) != null; ) {
      String[] words = line.split(" ", -1);
      System.out.println(
          switch (words[0]) {
            case "generate" ->
                queries.generate(
                    words[1], words[2], Double.parseDouble(words[3]), Integer.parseInt(words[4]));
            case "pool" -> resizePool(Integer.parseInt(words[1]));
            default ->
                queries.run(
                    words[1], words[2], Integer.parseInt(words[3]), Long.parseLong(words[4]));
          });
    }
    queries.spark.stop();
  }

  /** The first HDFS client of a JVM makes the pool for striped reads for good. */
  private static String resizePool(int threads) throws ReflectiveOperationException {
    Field pool = DFSClient.class.getDeclaredField("STRIPED_READ_THREAD_POOL");
    pool.setAccessible(true);
    ((ThreadPoolExecutor) pool.get(null)).setMaximumPoolSize(threads);
    return "done";
  }

  /** Writes the tables. The rows of lineitem and orders go to their files by date. */
  private String generate(String folder, String format, double scale, int files) {
    for (String name : TABLES) {
      Dataset<Row> rows =
          spark.createDataFrame(
              JavaSparkContext.fromSparkContext(spark.sparkContext())
                  .parallelize(List.of(1, 2), 2)
                  .flatMap(part -> rowsOf(TpchTable.getTable(name), scale, part)),
              schemaOf(TpchTable.getTable(name)));
      Dataset<Row> inFiles =
          switch (name) {
            case "lineitem" -> rows.repartitionByRange(files, functions.col("l_shipdate"));
            case "orders" ->
                rows.repartitionByRange(Math.max(1, files / 3), functions.col("o_orderdate"));
            default -> rows.coalesce(1);
          };
      inFiles.write().format(format).save(folder + "/" + name);
    }
    return "done";
  }

  /** Runs each query equally often, a few at a time, and returns their times in milliseconds. */
  private String run(String folder, String format, int count, long seed) throws Exception {
    for (String name : TABLES) {
      spark
          .read()
          .schema(schemaOf(TpchTable.getTable(name)))
          .format(format)
          .load(folder + "/" + name)
          .createOrReplaceTempView(name);
    }
    Random random = new Random(seed);
    List<Callable<Long>> work = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      LocalDate month = LocalDate.of(1993, 1, 1).plusMonths(random.nextInt(60));
      String sql = QUERIES.get(i % QUERIES.size()).replace("?", "date '" + month + "'");
      work.add(
          () -> {
            long start = System.nanoTime();
            spark.sql(sql).collectAsList();
            return (System.nanoTime() - start) / 1_000_000;
          });
    }
    ExecutorService clients = Executors.newFixedThreadPool(CLIENTS);
    List<String> millis = new ArrayList<>();
    try {
      for (Future<Long> query : clients.invokeAll(work)) {
        millis.add(query.get().toString());
      }
    } finally {
      clients.shutdown();
    }
    return String.join(" ", millis);
  }

  private static StructType schemaOf(TpchTable<?> table) {
    StructType schema = new StructType();
    for (TpchColumn<?> column : table.getColumns()) {
      schema =
          schema.add(
              column.getColumnName(),
              switch (column.getType().getBase()) {
                case IDENTIFIER -> DataTypes.LongType;
                case INTEGER -> DataTypes.IntegerType;
                case DATE -> DataTypes.DateType;
                case DOUBLE -> DataTypes.DoubleType;
                case VARCHAR -> DataTypes.StringType;
              });
    }
    return schema;
  }

  private static <E extends TpchEntity> Iterator<Row> rowsOf(
      TpchTable<E> table, double scale, int part) {
    List<TpchColumn<E>> columns = table.getColumns();
    return StreamSupport.stream(table.createGenerator(scale, part, 2).spliterator(), false)
        .map(
            entity ->
                RowFactory.create(
                    IntStream.range(0, columns.size())
                        .mapToObj(i -> valueOf(columns.get(i), entity))
                        .toArray()))
        .iterator();
  }

  private static <E extends TpchEntity> Object valueOf(TpchColumn<E> column, E entity) {
    return switch (column.getType().getBase()) {
      case IDENTIFIER -> (Object) column.getIdentifier(entity);
      case INTEGER -> (Object) column.getInteger(entity);
      case DATE -> LocalDate.ofEpochDay(column.getDate(entity));
      case DOUBLE -> (Object) column.getDouble(entity);
      case VARCHAR -> column.getString(entity);
    };
  }
}
