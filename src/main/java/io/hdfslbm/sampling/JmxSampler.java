package io.hdfslbm.sampling;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.collect.Maps;
import com.google.common.collect.Streams;
import com.google.common.net.HostAndPort;
import io.hdfslbm.Units;
import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.cluster.Volume;
import io.hdfslbm.counters.Sample;
import io.hdfslbm.hdfs.HadoopHttp;
import io.hdfslbm.hdfs.NodeReport;
import java.io.IOException;
import java.net.URI;
import java.time.Clock;
import java.time.Duration;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.CommonConfigurationKeysPublic;
import org.apache.hadoop.hdfs.DFSUtil;
import org.apache.hadoop.hdfs.client.HdfsClientConfigKeys;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.security.UserGroupInformation;

/** Reads the counters from the DataNodes' own JMX pages, and looks there for the plugin. */
public final class JmxSampler implements AutoCloseable {
  public static final String REMEDY =
      "Let this host reach /jmx on the DataNodes' web ports, with the cluster's dfs.http.policy and ssl-client.xml.";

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

  /**
   * By a node's id. The size of its packets and its memory are asked for again only when it has
   * restarted.
   */
  private final Map<String, Sample> latest = new ConcurrentHashMap<>();

  private final Map<String, Long> untimedUntil = new ConcurrentHashMap<>();

  private final Sweeper sweeper;
  private final FoundPlugins plugins;
  private volatile boolean hasSwept;
  private volatile boolean hasLostNodes;
  private volatile int failures;

  public static JmxSampler of(Configuration conf, Clock clock) throws IOException {
    return new JmxSampler(conf, clock, DEADLINE);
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
    sweeper = new Sweeper(clock);
    plugins = new FoundPlugins(http, sweeper, clock, deadline);
    ownBufferBytes = conf.getLong(CommonConfigurationKeysPublic.IO_FILE_BUFFER_SIZE_KEY, 0);
  }

  public Sweep sweep(Collection<DatanodeInfo> nodes) {
    Sweeper.Answers<DatanodeInfo, Sample> answers = sweeper.askAll(nodes, end(), this::sample);
    return new Sweep(
        List.copyOf(answers.given().values()),
        answers.failures().entrySet().stream()
            .map(node -> node.getKey().getXferAddr(true) + ": " + node.getValue())
            .toList());
  }

  /** It also finds the plugins, and the timings of the disks, as far as they come in time. */
  public Sweep sweep(NodeReport report) {
    return sweep(report.live(), report.nodes());
  }

  /** The same from the parts of a report. */
  public Sweep sweep(Collection<DatanodeInfo> live, Nodes nodes) {
    long end = end();
    Sweep plain = sweep(live);

    Map<String, DatanodeInfo> byId = Maps.uniqueIndex(live, DatanodeInfo::getDatanodeUuid);
    plugins.startSweep(plain.samples.stream().map(Sample::node).collect(Collectors.toSet()));
    Map<Sample, List<Sample.Disk>> disks =
        sweeper
            .askAll(
                plain.samples,
                end,
                sample ->
                    disks(
                        siteOf(requireNonNull(byId.get(sample.node()))),
                        sample,
                        nodes.get(sample.node())))
            .given();
    hasSwept = true;
    hasLostNodes = plain.failures.size() > failures;
    failures = plain.failures.size();
    return new Sweep(
        plain.samples.stream()
            .map(sample -> sample.with(disks.getOrDefault(sample, List.of())))
            .toList(),
        plain.failures);
  }

  /**
   * Whether the last sweep missed more nodes than the one before. They may be on other ports by
   * now.
   */
  boolean hasLostNodes() {
    return hasLostNodes;
  }

  /** Whether it has looked for plugins yet. */
  boolean hasSwept() {
    return hasSwept;
  }

  /** As the last sweep found them. */
  public FoundPlugins plugins() {
    return plugins;
  }

  private long end() {
    return System.nanoTime() + deadline.toNanos();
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
    JsonNode bean =
        activities(site, port + "*").stream()
            .filter(each -> each.path("name").asText().matches(".*" + port + "(-\\d+)?"))
            .max(Comparator.comparing(each -> each.path("name").asText()))
            .orElse(null);
    if (bean == null) {
      // Behind a proxy or on Kubernetes, a node registers another port than its own.
      List<JsonNode> all = activities(site, "");
      if (all.size() != 1) {
        throw new IOException(
            "its page has no DataNodeActivity" + (all.isEmpty() ? "" : " for its port"));
      }
      bean = all.get(0);
    }
    return sample(node, site, bean);
  }

  private List<JsonNode> activities(String site, String ending) throws IOException {
    String page =
        http.get(
            URI.create(site + "/jmx?qry=Hadoop:service=DataNode,name=DataNodeActivity*" + ending));
    return Streams.stream(JSON.readTree(page).path("beans"))
        .filter(each -> each.path("name").asText().contains("DataNodeActivity"))
        .toList();
  }

  private Sample sample(DatanodeInfo node, String site, JsonNode bean) throws IOException {
    long now = clock.millis();
    for (String name : Sample.TOTALS) {
      JsonNode total = bean.path(name);
      // Only the packets can be done without.
      if ((name.equals(Sample.READS) || name.equals(Sample.BYTES) || !total.isMissingNode())
          && !(total.isIntegralNumber() && total.asLong() >= 0)) {
        throw new IOException("its page has no number for " + name);
      }
    }
    ToLongFunction<String> figure = name -> Math.max(0, bean.path(name).asLong());
    Sample earlier = latest.get(node.getDatanodeUuid());
    Sample sample =
        earlier != null && earlier.reads() <= figure.applyAsLong(Sample.READS)
            ? Sample.of(
                node.getDatanodeUuid(), now, figure, earlier.packetBytes(), earlier.memory())
            : Sample.of(
                node.getDatanodeUuid(),
                now,
                figure,
                ask(
                    site + "/conf?name=" + CommonConfigurationKeysPublic.IO_FILE_BUFFER_SIZE_KEY,
                    "/property/value",
                    ownBufferBytes),
                ask(
                    site + "/jmx?get=java.lang:type=OperatingSystem::" + Sample.MEMORY,
                    "/beans/0/" + Sample.MEMORY,
                    0));
    latest.put(sample.node(), sample);
    return sample;
  }

  private List<Sample.Disk> disks(String site, Sample sample, NodeInfo node) throws IOException {
    List<Volume> volumes = node.volumes();
    Optional<PluginBean> plugin = plugins.find(site, node.id());
    if (plugin.isPresent()) {
      return node.hasSeveralDisks()
          ? plugin.get().timings(volumes, sample.packetBytes())
          : List.of();
    }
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

  /** A number on a page that the node need not have. */
  private long ask(String page, String pointer, long otherwise) {
    try {
      return JSON.readTree(http.get(URI.create(page))).at(pointer).asLong(otherwise);
    } catch (IOException e) {
      return otherwise;
    }
  }

  @Override
  public void close() {
    sweeper.close();
    http.close();
  }
}
