package io.hdfslbm.sampling;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.base.Throwables;
import com.google.common.collect.Maps;
import com.google.common.collect.Streams;
import com.google.common.net.HostAndPort;
import com.google.common.util.concurrent.ThreadFactoryBuilder;
import com.google.common.util.concurrent.Uninterruptibles;
import io.hdfslbm.LbmException;
import io.hdfslbm.Units;
import io.hdfslbm.cluster.Volume;
import io.hdfslbm.hdfs.HadoopHttp;
import io.hdfslbm.hdfs.NodeReport;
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
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.ToLongFunction;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.CommonConfigurationKeysPublic;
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

  /**
   * The disks' page is large, and a node that does not time them is not asked again for this long.
   */
  private static final Duration UNTIMED_REST = Duration.ofMinutes(5);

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

  private final long ownBufferBytes;

  /** By a node's id. The size of its packets is asked for again only when it has restarted. */
  private final Map<String, Sample> latest = new ConcurrentHashMap<>();

  private final Map<String, Long> untimedUntil = new ConcurrentHashMap<>();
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
    ownBufferBytes = conf.getLong(CommonConfigurationKeysPublic.IO_FILE_BUFFER_SIZE_KEY, 0);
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

  /** With the timings of the disks whose folders the report has, as far as they come in time. */
  public Sweep sweep(NodeReport report) {
    long end = System.nanoTime() + deadline.toNanos();
    Sweep nodes = sweep(report.live());
    Map<String, DatanodeInfo> live = Maps.uniqueIndex(report.live(), DatanodeInfo::getDatanodeUuid);
    List<Future<List<Sample.Disk>>> answers =
        nodes.samples.stream()
            .map(
                sample ->
                    threads.submit(
                        () ->
                            disks(
                                siteOf(requireNonNull(live.get(sample.node()))),
                                sample,
                                report.nodes().get(sample.node()).volumes())))
            .toList();
    List<Sample> samples = new ArrayList<>(nodes.samples);
    for (int i = 0; i < samples.size(); i++) {
      try {
        samples.set(
            i,
            samples
                .get(i)
                .with(
                    requireNonNull(
                        Uninterruptibles.getUninterruptibly(
                            answers.get(i), end - System.nanoTime(), TimeUnit.NANOSECONDS))));
      } catch (ExecutionException | TimeoutException e) {
        // The node's own counters stand without them.
        answers.get(i).cancel(false);
      }
    }
    threads.purge();
    return new Sweep(samples, nodes.failures);
  }

  private String siteOf(DatanodeInfo node) {
    boolean tls = node.getInfoSecurePort() > 0 && (https || node.getInfoPort() <= 0);
    return (tls ? "https://" : "http://")
        + HostAndPort.fromParts(
            tls || byName ? node.getHostName() : node.getIpAddr(),
            tls ? node.getInfoSecurePort() : node.getInfoPort());
  }

  private Sample sample(DatanodeInfo node) throws IOException {
    // DataNodes that share a JVM show each other's beans, and one that restarts there gets a
    // suffix.
    String port = "-" + node.getXferPort();
    String site = siteOf(node);
    String page =
        http.get(
            URI.create(
                site + "/jmx?qry=Hadoop:service=DataNode,name=DataNodeActivity*" + port + "*"));
    JsonNode bean =
        Streams.stream(JSON.readTree(page).path("beans"))
            .filter(each -> each.path("name").asText().matches(".*" + port + "(-\\d+)?"))
            .max(Comparator.comparing(each -> each.path("name").asText()))
            .orElseThrow(() -> new IOException("its page has no DataNodeActivity"));
    long now = clock.millis();
    for (String name : Sample.TOTALS) {
      JsonNode total = bean.path(name);
      // Only the packets can be done without.
      if ((name.equals(Sample.READS) || name.equals(Sample.BYTES) || !total.isMissingNode())
          && !(total.isIntegralNumber() && total.asLong() >= 0)) {
        throw new IOException("its page has no number for " + name);
      }
    }
    ToLongFunction<String> total = name -> Math.max(0, bean.path(name).asLong());
    Sample earlier = latest.get(node.getDatanodeUuid());
    Sample sample =
        Sample.of(
            node.getDatanodeUuid(),
            now,
            total,
            earlier != null && earlier.reads() <= total.applyAsLong(Sample.READS)
                ? earlier.packetBytes()
                : bufferBytes(site));
    latest.put(sample.node(), sample);
    return sample;
  }

  private List<Sample.Disk> disks(String site, Sample sample, List<Volume> volumes)
      throws IOException {
    if (volumes.stream().allMatch(volume -> volume.path() == null)
        || sample.timeMillis() < untimedUntil.getOrDefault(sample.node(), Long.MIN_VALUE)) {
      return List.of();
    }
    List<Sample.Disk> disks =
        VolumeBeans.read(JSON.readTree(http.get(URI.create(site + VolumeBeans.QUERY))), volumes);
    if (disks.isEmpty() && sample.reads() > 0) {
      untimedUntil.put(sample.node(), sample.timeMillis() + UNTIMED_REST.toMillis());
    }
    return disks;
  }

  /** A node that does not say is taken to have this host's setting. */
  private long bufferBytes(String site) {
    try {
      String page =
          http.get(
              URI.create(
                  site + "/conf?name=" + CommonConfigurationKeysPublic.IO_FILE_BUFFER_SIZE_KEY));
      return JSON.readTree(page).at("/property/value").asLong(ownBufferBytes);
    } catch (IOException e) {
      return ownBufferBytes;
    }
  }

  @Override
  public void close() {
    threads.shutdownNow();
    http.close();
  }
}
