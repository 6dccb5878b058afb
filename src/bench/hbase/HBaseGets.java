import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.File;
import java.io.IOException;
import java.io.InputStreamReader;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.ZipfDistribution;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hbase.HBaseConfiguration;
import org.apache.hadoop.hbase.LocalHBaseCluster;
import org.apache.hadoop.hbase.TableName;
import org.apache.hadoop.hbase.client.Admin;
import org.apache.hadoop.hbase.client.BufferedMutator;
import org.apache.hadoop.hbase.client.ColumnFamilyDescriptorBuilder;
import org.apache.hadoop.hbase.client.Connection;
import org.apache.hadoop.hbase.client.ConnectionFactory;
import org.apache.hadoop.hbase.client.Durability;
import org.apache.hadoop.hbase.client.Get;
import org.apache.hadoop.hbase.client.Put;
import org.apache.hadoop.hbase.client.Table;
import org.apache.hadoop.hbase.client.TableDescriptorBuilder;
import org.apache.hadoop.hbase.util.Bytes;
import org.apache.hadoop.hbase.zookeeper.MiniZooKeeperCluster;

/**
 * A standalone HBase on loopback, for HBaseBenchmark. It takes the root folder in HDFS and the
 * interval of its refresher, and answers each line of its input with one line.
 */
public final class HBaseGets {
  private static final TableName TABLE = TableName.valueOf("rows");
  private static final byte[] COLUMN = {'c'};
  private static final int REGIONS = 24;

  /** A region's file is about one full stripe. */
  private static final int ROWS = REGIONS * 5800;

  private static final int VALUE_BYTES = 1024;

  /** As in YCSB. */
  private static final double SKEW = 0.99;

  private final Connection connection;
  private final ExecutorService clients = Executors.newFixedThreadPool(256);
  private final List<Integer> byPopularity =
      IntStream.range(0, ROWS).boxed().collect(Collectors.toList());

  private HBaseGets(Connection connection) {
    this.connection = connection;
  }

  public static void main(String[] args) {
    try {
      HBaseGets gets = new HBaseGets(start(args[0], args[1]));
      BufferedReader in = new BufferedReader(new InputStreamReader(System.in, UTF_8));
      for (String line = in.readLine(); line != null; line = in.readLine()) {
        long[] numbers =
            Arrays.stream(line.split(" ")).skip(1).mapToLong(Long::parseLong).toArray();
        System.out.println(
            line.startsWith("load")
                ? gets.load(numbers[0])
                : gets.get(numbers[0], numbers[1], numbers[2]));
      }
    } catch (Exception | LinkageError e) {
      e.printStackTrace();
    }
    Runtime.getRuntime().halt(1);
  }

  private static Connection start(String root, String refreshMillis) throws Exception {
    Configuration conf = HBaseConfiguration.create();
    conf.set("hbase.rootdir", root);
    conf.set("hbase.tmp.dir", new File("tmp").getAbsolutePath());
    conf.set("hbase.wal.provider", "filesystem");
    conf.set("hbase.zookeeper.quorum", "127.0.0.1");
    for (String server : List.of("master", "regionserver")) {
      conf.set("hbase." + server + ".ipc.address", "127.0.0.1");
      conf.setInt("hbase." + server + ".port", 0);
      conf.setInt("hbase." + server + ".info.port", -1);
    }
    conf.set("hbase.master.hostname", "localhost");
    conf.set("hbase.unsafe.regionserver.hostname", "localhost");
    // Gets then wait at the DataNodes, and not for a handler.
    conf.setInt("hbase.regionserver.handler.count", 256);
    conf.set("dfs.client.refresh.read-block-locations.ms", refreshMillis);
    int port = new MiniZooKeeperCluster(conf).startup(new File("zookeeper").getAbsoluteFile());
    conf.setInt("hbase.zookeeper.property.clientPort", port);
    LocalHBaseCluster hbase = new LocalHBaseCluster(conf, 1, 1);
    hbase.startup();
    // A get that fails must show.
    Configuration client = new Configuration(conf);
    client.setInt("hbase.client.retries.number", 0);
    return ConnectionFactory.createConnection(client);
  }

  /** Writes the table afresh, with other rows popular. */
  private String load(long seed) throws IOException {
    Collections.shuffle(byPopularity, new Random(seed));
    try (Admin admin = connection.getAdmin()) {
      if (admin.tableExists(TABLE)) {
        admin.disableTable(TABLE);
        admin.deleteTable(TABLE);
      }
      admin.createTable(
          TableDescriptorBuilder.newBuilder(TABLE)
              .setErasureCodingPolicy("RS-6-3-1024k")
              .setDurability(Durability.SKIP_WAL)
              // It stands for a table that is far larger than the cache.
              .setColumnFamily(
                  ColumnFamilyDescriptorBuilder.newBuilder(COLUMN)
                      .setBlockCacheEnabled(false)
                      .build())
              .build(),
          IntStream.range(1, REGIONS)
              .mapToObj(region -> Bytes.toBytes(region * (ROWS / REGIONS)))
              .toArray(byte[][]::new));
      try (BufferedMutator out = connection.getBufferedMutator(TABLE)) {
        for (int row = 0; row < ROWS; row++) {
          out.mutate(new Put(Bytes.toBytes(row)).addColumn(COLUMN, COLUMN, valueOf(row)));
        }
      }
      admin.flush(TABLE);
    }
    return "loaded";
  }

  /** Gets arrive at random, whatever the earlier ones take. Returns the milliseconds of each. */
  private String get(long perSecond, long seconds, long seed) throws Exception {
    Random random = new Random(seed);
    ZipfDistribution ranks = new ZipfDistribution(ROWS, SKEW);
    ranks.reseedRandomGenerator(seed);
    List<Future<Double>> millis = new ArrayList<>();
    long due = System.nanoTime();
    for (long i = 0; i < perSecond * seconds; i++) {
      due += (long) (1e9 * random.nextExponential() / (double) perSecond);
      TimeUnit.NANOSECONDS.sleep(due - System.nanoTime());
      int row = byPopularity.get(ranks.sample() - 1);
      long start = due;
      millis.add(clients.submit(() -> getAndCheck(row, start)));
    }
    StringBuilder answer = new StringBuilder();
    for (Future<Double> each : millis) {
      answer.append(each.get()).append(' ');
    }
    return answer.toString().strip();
  }

  private double getAndCheck(int row, long start) throws IOException {
    try (Table table = connection.getTable(TABLE)) {
      if (!Arrays.equals(table.get(new Get(Bytes.toBytes(row))).value(), valueOf(row))) {
        throw new IOException("row " + row + " has a wrong value");
      }
    }
    return (System.nanoTime() - start) / 1e6;
  }

  private static byte[] valueOf(int row) {
    byte[] value = new byte[VALUE_BYTES];
    new Random(row).nextBytes(value);
    return value;
  }
}
