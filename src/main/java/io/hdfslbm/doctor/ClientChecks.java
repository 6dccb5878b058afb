package io.hdfslbm.doctor;

import io.hdfslbm.Units;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.Settings;
import java.time.Duration;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.client.HdfsClientConfigKeys;

/**
 * Whether the clients hold up their own reads. It can see only this host's configuration, which a
 * cluster's clients usually share.
 */
record ClientChecks(Configuration conf, Settings settings) {
  private static final String POOL = HdfsClientConfigKeys.StripedRead.THREADPOOL_SIZE_KEY;
  private static final String REFRESH = "dfs.client.refresh.read-block-locations.ms";
  private static final String EXAMPLE =
      " in the clients' hdfs-site.xml, as in conf-examples/client-site.xml.";

  /**
   * An executor or a region server often has sixteen readers, and RS-6-3 takes six threads for
   * each.
   */
  private static final int LEAST_THREADS = 16 * 6;

  List<Finding> run() {
    return List.of(pool(), refresh());
  }

  private Finding pool() {
    long threads = conf.getLong(POOL, HdfsClientConfigKeys.StripedRead.THREADPOOL_SIZE_DEFAULT);
    String detail =
        Units.format(
            "A client with this host's configuration has %s for the striped reads of its whole JVM",
            Units.count(threads, "thread"));
    return threads >= LEAST_THREADS
        ? Finding.ok("client-pool", detail + ".")
        : Finding.warning(
            "client-pool",
            Units.format(
                "%s. With over %s of RS-6-3 at a time, blocks are fetched one after another, and no DataNode shows that wait.",
                detail, Units.count(threads / 6, "reader")),
            "Set " + POOL + " to 256" + EXAMPLE);
  }

  private Finding refresh() {
    Duration own = Duration.ofMillis(Math.max(0, conf.getLong(REFRESH, 0)));
    String detail =
        "A client with this host's configuration "
            + (own.isZero()
                ? "never refreshes its open streams"
                : "refreshes its open streams every " + Units.duration(own));
    Duration promised = settings.get(Keys.CLIENTS_REFRESH).orElse(null);
    if (promised == null) {
      return Finding.ok(
          "client-refresh",
          detail + ". Without --clients-refresh, the blocks that such streams read stay in place.");
    }
    return !own.isZero() && own.compareTo(promised) <= 0
        ? Finding.ok("client-refresh", detail + ", as --clients-refresh promises.")
        : Finding.warning(
            "client-refresh",
            detail
                + ", but --clients-refresh promises "
                + Units.duration(promised)
                + ". Such a stream decodes a block that has moved.",
            "Unless the programs that keep files open set it themselves, set "
                + REFRESH
                + " to "
                + promised.toMillis()
                + EXAMPLE);
  }
}
