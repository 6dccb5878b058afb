package io.hdfslbm.hdfs;

import static java.util.Objects.requireNonNull;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import com.google.common.util.concurrent.Uninterruptibles;
import io.hdfslbm.LbmException;
import io.hdfslbm.Reason;
import io.hdfslbm.Units;
import io.hdfslbm.cluster.EcPolicy;
import io.hdfslbm.cluster.Redundancy;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.Periods;
import io.hdfslbm.config.Settings;
import java.io.Closeable;
import java.io.IOException;
import java.net.SocketException;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.CommonConfigurationKeysPublic;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.NameNodeProxies;
import org.apache.hadoop.hdfs.client.HdfsClientConfigKeys;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.ECBlockGroupStats;
import org.apache.hadoop.hdfs.protocol.HdfsConstants;
import org.apache.hadoop.hdfs.protocol.ReplicatedBlockStats;
import org.apache.hadoop.hdfs.server.namenode.ha.ConfiguredFailoverProxyProvider;
import org.apache.hadoop.hdfs.server.protocol.BalancerProtocols;
import org.apache.hadoop.ipc.RPC;

/** A superuser's connection to one nameservice. */
public final class NameNodeClient implements Closeable {
  private static final String IMPLEMENTATION_KEY = "fs.hdfs.impl";
  private static final String RPC_TIMEOUT_KEY = "ipc.client.rpc-timeout.ms";

  private final Configuration conf;
  private final VolumePaths volumePaths;
  private final DistributedFileSystem fs;
  private final BalancerProtocols protocol;
  private final String blockPool;
  private final String trustedVersion;
  private final FileLookup files;
  private final Cache<String, NodeReport> last;
  private final Cache<String, List<DatanodeInfo>> lastLive;

  private NameNodeClient(
      Configuration conf,
      DistributedFileSystem fs,
      BalancerProtocols protocol,
      String blockPool,
      Settings settings) {
    this.conf = conf;
    volumePaths = new VolumePaths(conf);
    this.fs = fs;
    this.protocol = protocol;
    this.blockPool = blockPool;
    last =
        CacheBuilder.newBuilder()
            .expireAfterWrite(settings.get(Keys.INTERVAL).multipliedBy(2))
            .build();
    lastLive =
        CacheBuilder.newBuilder()
            .expireAfterWrite(
                NodeReport.heartbeat(conf).multipliedBy(Periods.HEARTBEATS_OF_A_REPORT))
            .build();
    trustedVersion = settings.get(Keys.TRUSTED_VERSION);
    this.files = new FileLookup(fs.getClient(), settings.get(Keys.NAMENODE_RATE));
  }

  /**
   * Connects to {@code fs.defaultFS}. The first answer has a deadline, because Hadoop's own retries
   * suit a failover and would keep an admin with a wrong address waiting for many minutes.
   */
  public static NameNodeClient connect(Configuration conf, Settings settings) {
    URI uri = hdfsUri(conf);
    checkFailover(uri, conf);
    Kerberos.logIn(settings);
    Duration timeout = settings.get(Keys.NAMENODE_TIMEOUT);
    CompletableFuture<NameNodeClient> connection = new CompletableFuture<>();
    Thread thread =
        new Thread(
            () -> {
              try {
                NameNodeClient nameNode = open(uri, forLongUse(activeOnly(uri, conf)), settings);
                if (!connection.complete(nameNode)) {
                  nameNode.close();
                }
              } catch (IOException | RuntimeException | Error e) {
                connection.completeExceptionally(e);
              }
            },
            "hdfs-lbm-connect");
    thread.setDaemon(true);
    thread.start();
    try {
      return requireNonNull(
          Uninterruptibles.getUninterruptibly(
              connection.orTimeout(timeout.toMillis(), TimeUnit.MILLISECONDS)));
    } catch (ExecutionException e) {
      Throwable cause = requireNonNull(e.getCause());
      if (cause instanceof Error) {
        throw LbmException.from(cause);
      }
      throw NameNodeFailures.explain(
          uri,
          cause instanceof TimeoutException
              ? new SocketException(
                  "no answer within " + Units.duration(timeout) + ", the " + Keys.NAMENODE_TIMEOUT)
              : cause);
    }
  }

  /** The file system of this configuration, which must be HDFS. */
  public static URI hdfsUri(Configuration conf) {
    String remedy =
        "Give the NameNode as -fs hdfs://HOST:PORT, or set HADOOP_CONF_DIR. With federation, name one nameservice.";
    try {
      URI uri = FileSystem.getDefaultUri(conf);
      if (!"hdfs".equals(uri.getScheme()) || uri.getHost() == null) {
        throw LbmException.badInput("The file system " + uri + " is not an HDFS NameNode.", remedy);
      }
      return uri;
    } catch (IllegalArgumentException e) {
      throw LbmException.badInput("Cannot use fs.defaultFS: " + LbmException.gist(e) + ".", remedy)
          .causedBy(e);
    }
  }

  private static void checkFailover(URI uri, Configuration conf) {
    String key = HdfsClientConfigKeys.Failover.PROXY_PROVIDER_KEY_PREFIX + "." + uri.getHost();
    if (conf.get(key) == null
        && conf.getTrimmedStrings(
                    HdfsClientConfigKeys.DFS_HA_NAMENODES_KEY_PREFIX + "." + uri.getHost())
                .length
            > 0
        && uri.getPort() < 0) {
      throw new LbmException(
          Reason.UNREACHABLE,
          "The nameservice " + uri.getHost() + " has HA NameNodes, but " + key + " is not set.",
          "Set it to " + ConfiguredFailoverProxyProvider.class.getName() + ".");
    }
  }

  /**
   * An Observer lags, and never hears of a block that a reader found corrupt. A mount table would
   * hide the NameNode's own paths.
   */
  private static Configuration activeOnly(URI uri, Configuration conf) {
    Configuration copy = new Configuration(conf);
    if (conf.get(IMPLEMENTATION_KEY, "").contains(".View")) {
      copy.setClass(IMPLEMENTATION_KEY, DistributedFileSystem.class, FileSystem.class);
    }
    String key = HdfsClientConfigKeys.Failover.PROXY_PROVIDER_KEY_PREFIX + "." + uri.getHost();
    if (conf.get(key, "").contains("ObserverRead")) {
      copy.set(key, ConfiguredFailoverProxyProvider.class.getName());
    }
    return copy;
  }

  private static Configuration forLongUse(Configuration conf) {
    // Hadoop's shutdown hook would close the journal while a round is winding down.
    conf.setBoolean(CommonConfigurationKeysPublic.FS_AUTOMATIC_CLOSE_KEY, false);
    // The journal must outlive a DataNode, even where there is none to take its place.
    conf.setBoolean(HdfsClientConfigKeys.BlockWrite.ReplaceDatanodeOnFailure.BEST_EFFORT_KEY, true);
    // Before Hadoop 3.4, a call to a frozen NameNode waits for ever.
    if (conf.getInt(RPC_TIMEOUT_KEY, 0) <= 0) {
      conf.setLong(RPC_TIMEOUT_KEY, Duration.ofMinutes(2).toMillis());
    }
    return conf;
  }

  private static NameNodeClient open(URI uri, Configuration conf, Settings settings)
      throws IOException {
    DistributedFileSystem fs = (DistributedFileSystem) FileSystem.newInstance(uri, conf);
    BalancerProtocols protocol = null;
    try {
      // The client protocol reports a refused connection at once; the other tries ten times.
      NameNodeHealth.turnToActive(fs.getClient().getNamenode());
      protocol =
          NameNodeProxies.createProxy(conf, uri, BalancerProtocols.class, new AtomicBoolean())
              .getProxy();
      // Only the superuser may ask this, so the wrong user finds out before any work is done.
      protocol.isUpgradeFinalized();
      return new NameNodeClient(
          conf, fs, protocol, protocol.versionRequest().getBlockPoolID(), settings);
    } catch (IOException | RuntimeException e) {
      if (protocol != null) {
        RPC.stopProxy(protocol);
      }
      fs.close();
      throw e;
    }
  }

  public URI uri() {
    return fs.getUri();
  }

  public Configuration conf() {
    return conf;
  }

  public String blockPool() {
    return blockPool;
  }

  public NodeReport nodes() throws IOException {
    NameNodeHealth.turnToActive(fs.getClient().getNamenode());
    NodeReport report = NodeReport.fetch(fs.getClient(), conf);
    last.put(blockPool, report);
    return report;
  }

  /**
   * The report that was last fetched for any purpose, unless a round should have renewed it by now.
   */
  public NodeReport lastNodes() throws IOException {
    NodeReport report = last.getIfPresent(blockPool);
    return report != null ? report : nodes();
  }

  /** The same with the folders of the disks, for which the DataNodes themselves are asked. */
  public NodeReport nodesWithPaths() throws IOException {
    return withPaths(nodes());
  }

  public NodeReport withPaths(NodeReport report) {
    return volumePaths.addTo(report);
  }

  public FileLookup files() {
    return files;
  }

  public DistributedFileSystem fs() {
    return fs;
  }

  /**
   * Returns normally only if blocks may be moved now.
   *
   * @throws LbmException with the reason why not
   */
  public void checkSafeToMove() throws IOException {
    NameNodeHealth.checkNameNode(protocol, trustedVersion);
  }

  public Redundancy redundancy() throws IOException {
    ReplicatedBlockStats replicated = protocol.getReplicatedBlockStats();
    ECBlockGroupStats striped = protocol.getECBlockGroupStats();
    long low = replicated.getLowRedundancyBlocks() + striped.getLowRedundancyBlockGroups();
    List<DatanodeInfo> live = low == 0 ? List.of() : liveNodes();
    List<DatanodeInfo> draining =
        live.stream()
            .filter(node -> node.isDecommissionInProgress() || node.isMaintenance())
            .toList();
    long groups = Objects.requireNonNullElse(striped.getHighestPriorityLowRedundancyBlocks(), 0L);
    // Draining alone gives a group that priority only if it takes all of the group's parity.
    boolean sure =
        groups > 0
            && enabledEcPolicies().stream()
                .allMatch(policy -> policy.parityUnits() > draining.size());
    return new Redundancy(
        low,
        groups + Objects.requireNonNullElse(replicated.getHighestPriorityLowRedundancyBlocks(), 0L),
        sure ? groups : 0,
        draining.stream().mapToLong(DatanodeInfo::getNumBlocks).sum(),
        live.stream().mapToLong(DatanodeInfo::getNumBlocks).sum());
  }

  /** The mover asks about redundancy every second, and the nodes' blocks change slowly. */
  private List<DatanodeInfo> liveNodes() throws IOException {
    List<DatanodeInfo> live = lastLive.getIfPresent(blockPool);
    if (live == null) {
      live = List.of(fs.getDataNodeStats(HdfsConstants.DatanodeReportType.LIVE));
      lastLive.put(blockPool, live);
    }
    return live;
  }

  /** Returns the NameNode's version, or throws {@link LbmException} if moves are unsafe on it. */
  public String checkVersion() throws IOException {
    String version = protocol.versionRequest().getSoftwareVersion();
    NameNodeHealth.checkVersion(version, trustedVersion);
    return version;
  }

  public List<EcPolicy> enabledEcPolicies() throws IOException {
    return fs.getAllErasureCodingPolicies().stream()
        .filter(policy -> policy.isEnabled())
        .flatMap(policy -> EcPolicy.named(policy.getPolicy().getName()).stream())
        .toList();
  }

  /** Throws {@link LbmException} in safe mode. */
  public void checkWritable() throws IOException {
    NameNodeHealth.checkNotInSafeMode(protocol);
  }

  public NameNodeHttp http() {
    return new NameNodeHttp(fs, conf);
  }

  /** Words a failure of any call to this NameNode for the admin. */
  public LbmException explain(Exception failure) {
    return failure instanceof IOException
        ? NameNodeFailures.explain(uri(), failure)
        : LbmException.from(failure);
  }

  @Override
  public void close() throws IOException {
    RPC.stopProxy(protocol);
    fs.close();
  }
}
