package io.hdfslbm.sampling;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.base.Throwables;
import com.google.common.collect.Streams;
import com.google.common.net.HostAndPort;
import com.google.common.util.concurrent.ThreadFactoryBuilder;
import com.google.common.util.concurrent.Uninterruptibles;
import io.hdfslbm.LbmException;
import io.hdfslbm.Units;
import io.hdfslbm.hdfs.HadoopHttp;
import io.hdfslbm.metrics.Sample;
import java.io.IOException;
import java.net.URI;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.DFSUtil;
import org.apache.hadoop.hdfs.client.HdfsClientConfigKeys;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.security.UserGroupInformation;

/**
 * Reads the counters from the DataNodes' own JMX pages, with a bounded number of threads and in a
 * bounded time.
 */
public final class JmxSampler implements AutoCloseable {
  public static final String REMEDY =
      "Let this host reach /jmx on the DataNodes' web ports, with the cluster's dfs.http.policy and ssl-client.xml.";

  static final int THREADS = 32;

  private static final Duration TIMEOUT = Duration.ofSeconds(5);
  private static final Duration DEADLINE = Duration.ofSeconds(20);
  private static final ObjectMapper JSON = new ObjectMapper();

  /**
   * One look at every node.
   *
   * @param failures for each node that gave no sample, its name and the cause
   */
  public record Sweep(List<Sample> samples, List<String> failures) {
    /** A phrase for the admin, if there were any failures. */
    public Optional<String> trouble() {
      return failures.stream()
          .sorted()
          .findFirst()
          .map(
              first ->
                  Units.format(
                      "the counters of %,d of %s could not be read (%s)",
                      failures.size(),
                      Units.count(failures.size() + samples.size(), "DataNode"),
                      first));
    }
  }

  private final HadoopHttp http;
  private final Clock clock;
  private final Duration deadline;
  private final boolean https;
  private final boolean byName;

  /**
   * One pool for all sweeps, so that threads stuck on a node that dribbles its answer do not add
   * up.
   */
  private final ThreadPoolExecutor threads =
      new ThreadPoolExecutor(
          THREADS,
          THREADS,
          1,
          TimeUnit.SECONDS,
          new LinkedBlockingQueue<>(),
          new ThreadFactoryBuilder().setDaemon(true).setNameFormat("hdfs-lbm-jmx-%d").build());

  public JmxSampler(Configuration conf, Clock clock) throws IOException {
    this(conf, clock, DEADLINE);
  }

  JmxSampler(Configuration conf, Clock clock, Duration deadline) throws IOException {
    this.clock = clock;
    this.deadline = deadline;
    http = new HadoopHttp(conf, TIMEOUT);
    https = DFSUtil.getHttpPolicy(conf).isHttpsEnabled();
    // A principal and a certificate name the host. Elsewhere its name may not resolve.
    byName =
        UserGroupInformation.isSecurityEnabled()
            || conf.getBoolean(HdfsClientConfigKeys.DFS_CLIENT_USE_DN_HOSTNAME, false);
    threads.allowCoreThreadTimeOut(true);
  }

  public Sweep sweep(Collection<DatanodeInfo> nodes) {
    long end = System.nanoTime() + deadline.toNanos();
    List<DatanodeInfo> order = new ArrayList<>(nodes);
    // Or nodes that hang would keep the same others from their turn every time.
    Collections.shuffle(order, new Random(clock.millis()));
    List<Future<Sample>> answers =
        order.stream().map(node -> threads.submit(() -> sample(node))).toList();
    List<Sample> samples = new ArrayList<>();
    List<String> failures = new ArrayList<>();
    for (int i = 0; i < order.size(); i++) {
      try {
        samples.add(
            requireNonNull(
                Uninterruptibles.getUninterruptibly(
                    answers.get(i), end - System.nanoTime(), TimeUnit.NANOSECONDS)));
      } catch (ExecutionException | TimeoutException e) {
        answers.get(i).cancel(false);
        String cause =
            e instanceof TimeoutException
                ? "no answer in time"
                : LbmException.gist(Throwables.getRootCause(e));
        failures.add(order.get(i).getXferAddr(true) + ": " + cause);
      }
    }
    threads.purge();
    return new Sweep(samples, failures);
  }

  private Sample sample(DatanodeInfo node) throws IOException {
    boolean tls = node.getInfoSecurePort() > 0 && (https || node.getInfoPort() <= 0);
    HostAndPort server =
        HostAndPort.fromParts(
            tls || byName ? node.getHostName() : node.getIpAddr(),
            tls ? node.getInfoSecurePort() : node.getInfoPort());
    // DataNodes that share a JVM show each other's beans, and one that restarts there gets a
    // suffix.
    String port = "-" + node.getXferPort();
    String page =
        http.get(
            URI.create(
                (tls ? "https://" : "http://")
                    + server
                    + "/jmx?qry=Hadoop:service=DataNode,name=DataNodeActivity*"
                    + port
                    + "*"));
    JsonNode bean =
        Streams.stream(JSON.readTree(page).path("beans"))
            .filter(
                each ->
                    each.path("name").asText().matches(".*" + port + "(-\\d+)?")
                        && each.path(Sample.BYTES).isIntegralNumber())
            .max(Comparator.comparing(each -> each.path("name").asText()))
            .orElseThrow(() -> new IOException("its page has no DataNodeActivity"));
    return Sample.of(
        node.getDatanodeUuid(), clock.millis(), name -> Math.max(0, bean.path(name).asLong()));
  }

  @Override
  public void close() {
    threads.shutdownNow();
    http.close();
  }
}
