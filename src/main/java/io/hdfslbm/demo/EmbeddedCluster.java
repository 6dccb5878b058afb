package io.hdfslbm.demo;

import com.google.common.util.concurrent.Uninterruptibles;
import io.hdfslbm.Units;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileUtil;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.HdfsConfiguration;
import org.apache.hadoop.hdfs.MiniDFSCluster;
import org.apache.hadoop.hdfs.server.blockmanagement.BlockManager;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.util.ShutdownHookManager;
import org.apache.log4j.FileAppender;
import org.apache.log4j.Level;
import org.apache.log4j.Logger;
import org.apache.log4j.PatternLayout;
import org.jspecify.annotations.Nullable;

/** A MiniDFSCluster on loopback, with racks and a real audit log, in a folder of its own. */
public final class EmbeddedCluster implements Closeable {
  private static final String AUDIT_LOGGER =
      "org.apache.hadoop.hdfs.server.namenode.FSNamesystem.audit";

  private final Path folder;
  private final MiniDFSCluster cluster;
  private final int racks;
  private final List<InetSocketAddress> addresses;
  private final Runnable deleteFolder = this::deleteFolder;
  private @Nullable FileAppender auditLog;

  /** The same with so many disks in each DataNode. */
  public EmbeddedCluster(Configuration conf, int dataNodes, int racks, int disks)
      throws IOException {
    folder = Files.createTempDirectory("hdfs-lbm-cluster");
    // For a signal. The priority puts it after the DataNodes' own hooks, which write files.
    ShutdownHookManager.get().addShutdownHook(deleteFolder, 0);
    cluster =
        new MiniDFSCluster.Builder(conf, folder.resolve("dfs").toFile())
            .numDataNodes(dataNodes)
            .storagesPerDatanode(disks)
            .hosts(IntStream.range(0, dataNodes).mapToObj(i -> "dn" + i).toArray(String[]::new))
            .racks(
                IntStream.range(0, dataNodes)
                    .mapToObj(i -> "/r" + i % racks)
                    .toArray(String[]::new))
            .checkExitOnShutdown(false)
            .build();
    cluster.waitActive();
    this.racks = racks;
    addresses = cluster.getDataNodes().stream().map(DataNode::getXferAddress).toList();
  }

  /** Hadoop's defaults and nothing of this host's Hadoop, with timers to suit a short life. */
  public static Configuration configuration() {
    Configuration conf = new HdfsConfiguration(false);
    conf.addResource("core-default.xml");
    conf.addResource("hdfs-default.xml");
    conf.set(DFSConfigKeys.DFS_HEARTBEAT_INTERVAL_KEY, "1s");
    conf.set(DFSConfigKeys.DFS_NAMENODE_REDUNDANCY_INTERVAL_SECONDS_KEY, "1s");
    conf.setBoolean(DFSConfigKeys.DFS_NAMENODE_REDUNDANCY_CONSIDERLOAD_KEY, false);
    // A group that lacks two racks gains one, and the other only after this timeout.
    conf.setInt(DFSConfigKeys.DFS_NAMENODE_RECONSTRUCTION_PENDING_TIMEOUT_SEC_KEY, 2);
    // The NameNode tells this share of the DataNodes to delete blocks in each interval.
    conf.setFloat(DFSConfigKeys.DFS_NAMENODE_INVALIDATE_WORK_PCT_PER_ITERATION, 1);
    conf.setLong(DFSConfigKeys.DFS_BLOCK_SIZE_KEY, 2 * Units.MIB);
    return conf;
  }

  public MiniDFSCluster hadoop() {
    return cluster;
  }

  public DistributedFileSystem fs() throws IOException {
    return cluster.getFileSystem();
  }

  /** Has the NameNode log to a new file from now on, in Apache's layout. */
  public Path startAuditLog() throws IOException {
    stopAuditLog();
    Path file = Files.createTempFile(folder, "hdfs-audit", ".log");
    auditLog = new FileAppender(new PatternLayout("%d{ISO8601} %p %c{2}: %m%n"), file.toString());
    Logger logger = Logger.getLogger(AUDIT_LOGGER);
    logger.setAdditivity(false);
    logger.setLevel(Level.INFO);
    logger.addAppender(auditLog);
    return file;
  }

  /**
   * Writes a file as stock HDFS places it for a client on the first DataNode's host: on random
   * nodes, evenly over the racks, with index 0 on the writer. The NameNode cannot tell DataNodes
   * apart that share one address, so this names the nodes for it.
   */
  public void writeFromFirstHost(String path, String ecPolicy, byte[] content, Random random)
      throws IOException {
    List<Integer> nodes =
        IntStream.range(0, addresses.size())
            .boxed()
            .collect(Collectors.toCollection(ArrayList::new));
    // Swapping only within a rack keeps the racks taking turns.
    for (int i = 1; i < nodes.size(); i++) {
      Collections.swap(nodes, i, i + racks * random.nextInt((nodes.size() - 1 - i) / racks + 1));
    }
    fs().enableErasureCodingPolicy(ecPolicy);
    write(path, ecPolicy, content, nodes);
  }

  /** Takes the positions of the DataNodes that are to have its blocks, by index. */
  void write(String path, String ecPolicy, byte[] content, List<Integer> nodes) throws IOException {
    try (OutputStream out =
        fs().createFile(new org.apache.hadoop.fs.Path(path))
            .recursive()
            .ecPolicyName(ecPolicy)
            .favoredNodes(nodes.stream().map(addresses::get).toArray(InetSocketAddress[]::new))
            .ignoreClientLocality()
            .build()) {
      out.write(content);
    }
  }

  /**
   * Waits until the NameNode has nothing left to mend. It moves blocks of new short groups by
   * itself, because the stock policy puts them in too few racks.
   */
  public void awaitQuiet() throws IOException {
    long start = System.nanoTime();
    cluster.triggerHeartbeats();
    BlockManager blocks = cluster.getNamesystem().getBlockManager();
    // The counts are refreshed at this interval, so they must stay at zero for longer than that.
    long refreshMillis =
        fs().getConf()
            .getTimeDuration(
                DFSConfigKeys.DFS_NAMENODE_REDUNDANCY_INTERVAL_SECONDS_KEY,
                0,
                TimeUnit.MILLISECONDS);
    // Each try at a better rack takes a few intervals, and some groups need many tries.
    Duration timeout = Duration.ofMinutes(1).plusMillis(60 * refreshMillis);
    for (int quietPolls = 0; quietPolls < refreshMillis / 100 + 5; ) {
      if (System.nanoTime() - start > timeout.toNanos()) {
        throw new IOException(
            Units.format(
                "After %s, the embedded NameNode still had %d blocks to mend, %d being mended and %d to delete",
                Units.duration(timeout),
                blocks.getLowRedundancyBlocksCount(),
                blocks.getPendingReconstructionBlocksCount(),
                blocks.getExcessBlocksCount()));
      }
      Uninterruptibles.sleepUninterruptibly(Duration.ofMillis(100));
      long work =
          blocks.getLowRedundancyBlocksCount()
              + blocks.getPendingReconstructionBlocksCount()
              + blocks.getExcessBlocksCount();

      quietPolls = work == 0 ? quietPolls + 1 : 0;
    }
  }

  @Override
  public void close() {
    stopAuditLog();
    cluster.shutdown();
    deleteFolder();
    ShutdownHookManager.get().removeShutdownHook(deleteFolder);
  }

  private void deleteFolder() {
    // After a signal the DataNodes are still running, and can add a file behind the deletion.
    for (int tries = 0; tries < 10 && Files.exists(folder); tries++) {
      FileUtil.fullyDelete(folder.toFile());
    }
  }

  private void stopAuditLog() {
    if (auditLog != null) {
      Logger.getLogger(AUDIT_LOGGER).setLevel(Level.OFF);
      Logger.getLogger(AUDIT_LOGGER).removeAppender(auditLog);
      auditLog.close();
      auditLog = null;
    }
  }
}
