package io.hdfslbm.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.ObjectArrays;
import io.hdfslbm.cluster.BlockGroup;
import io.hdfslbm.cluster.EcPolicy;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.Settings;
import io.hdfslbm.demo.EmbeddedCluster;
import io.hdfslbm.demo.StripeState;
import io.hdfslbm.hdfs.NameNodeClient;
import io.hdfslbm.hdfs.NodeReport;
import io.hdfslbm.io.JsonOutput;
import io.hdfslbm.plan.PlanFile;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.state.StateFolder;
import io.hdfslbm.state.StateStore;
import java.io.ByteArrayOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintStream;
import java.lang.reflect.Constructor;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.MiniDFSCluster;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.protocol.HdfsConstants.SafeModeAction;
import org.apache.hadoop.hdfs.server.blockmanagement.DatanodeDescriptor;
import org.apache.hadoop.hdfs.server.blockmanagement.DatanodeManager;
import org.apache.hadoop.hdfs.server.blockmanagement.DatanodeStorageInfo;
import org.apache.hadoop.hdfs.server.datanode.fsdataset.FsDatasetSpi;
import org.apache.hadoop.hdfs.server.datanode.fsdataset.impl.FsVolumeImpl;
import org.apache.hadoop.hdfs.tools.DFSck;
import org.apache.hadoop.io.erasurecode.ECSchema;
import org.apache.hadoop.util.Tool;
import org.apache.hadoop.util.ToolRunner;

/** An embedded cluster, with the steps that integration tests share. */
public final class LiveCluster implements Closeable {
  public static final String BY_LOAD = "-Ddfs.lbm.min-wait=0s";
  public static final String BY_WAITING = "--min-wait=" + Keys.MIN_WAIT.defaultValue();

  private static LiveCluster shared;

  private final EmbeddedCluster embedded;
  private final Random random = new Random(1);

  /** Ends the shared cluster, because two in one JVM would share Hadoop's metrics and audit log. */
  public LiveCluster(Configuration conf, int dataNodes, int racks) throws IOException {
    this(conf, dataNodes, racks, 1);
  }

  public LiveCluster(Configuration conf, int dataNodes, int racks, int disks) throws IOException {
    closeShared();
    embedded = new EmbeddedCluster(conf, dataNodes, racks, disks);
  }

  /** A move takes a few heartbeats, so tests have five a second. */
  public static Configuration configuration() {
    Configuration conf = EmbeddedCluster.configuration();
    conf.set(DFSConfigKeys.DFS_HEARTBEAT_INTERVAL_KEY, "200ms");
    conf.set(DFSConfigKeys.DFS_NAMENODE_REDUNDANCY_INTERVAL_SECONDS_KEY, "200ms");
    return conf;
  }

  /**
   * An empty cluster in three racks, which the next test class may use too. Leave its nodes
   * running, and do not close it.
   */
  public static LiveCluster shared(int dataNodes) throws IOException {
    if (shared == null || shared.hadoop().getDataNodes().size() != dataNodes) {
      shared = new LiveCluster(configuration(), dataNodes, 3);
    }
    for (FileStatus left : shared.fs().listStatus(path("/"))) {
      shared.fs().delete(left.getPath(), true);
    }
    return shared;
  }

  /** Call before starting a MiniDFSCluster by other means. */
  public static void closeShared() {
    if (shared != null) {
      shared.close();
      shared = null;
    }
  }

  public static org.apache.hadoop.fs.Path path(String path) {
    return new org.apache.hadoop.fs.Path(path);
  }

  /** The same for the same path and length. */
  public static byte[] content(String path, long bytes) {
    byte[] content = new byte[Math.toIntExact(bytes)];
    new Random(path.hashCode()).nextBytes(content);
    return content;
  }

  public EmbeddedCluster embedded() {
    return embedded;
  }

  public MiniDFSCluster hadoop() {
    return embedded.hadoop();
  }

  public DistributedFileSystem fs() throws IOException {
    return embedded.fs();
  }

  /** Writes from the first DataNode's host, so that index 0 lands there. */
  public void write(String path, EcPolicy policy, long bytes) throws IOException {
    write(path, policy, content(path, bytes));
  }

  public void write(String path, EcPolicy policy, byte[] content) throws IOException {
    Writes.withoutRebuilds(
        hadoop(), path, () -> embedded.writeFromFirstHost(path, policy.name(), content, random));
  }

  public void rename(String from, String to) throws IOException {
    fs().mkdirs(path(to).getParent());
    assertThat(fs().rename(path(from), path(to))).as("%s is renamed", from).isTrue();
  }

  /** Writes where the NameNode's policy puts it, for a writer on any DataNode's host. */
  public void writeAnywhere(String path, EcPolicy policy, byte[] content) throws IOException {
    Writes.anywhere(hadoop(), fs(), path, policy, content);
  }

  public void writeAnywhere(String path, EcPolicy policy, long bytes) throws IOException {
    writeAnywhere(path, policy, content(path, bytes));
  }

  /** For files of many groups that are quick to read: each block is one cell of this size. */
  public static Configuration withSmallBlocks(int cellBytes) {
    Configuration conf = configuration();
    conf.setLong(DFSConfigKeys.DFS_NAMENODE_MIN_BLOCK_SIZE_KEY, cellBytes);
    conf.setLong(DFSConfigKeys.DFS_BLOCK_SIZE_KEY, cellBytes);
    return conf;
  }

  /** Lets the Balancer move small blocks, and give up soon. */
  public static Configuration forBalancer(Configuration conf) {
    conf.setLong(DFSConfigKeys.DFS_BALANCER_GETBLOCKS_MIN_BLOCK_SIZE_KEY, 1);
    conf.setLong(DFSConfigKeys.DFS_BALANCER_MOVEDWINWIDTH_KEY, 2000);
    conf.setInt(DFSConfigKeys.DFS_BALANCER_MAX_NO_MOVE_INTERVAL_KEY, 1000);
    conf.setLong(NodeReport.RESERVE_KEY, 0);
    return conf;
  }

  /** Gives each DataNode a disk of this size, or with -1 the real one again. */
  public void setCapacity(long bytes) throws IOException {
    for (org.apache.hadoop.hdfs.server.datanode.DataNode node : hadoop().getDataNodes()) {
      setCapacity(node.getDatanodeUuid(), bytes);
    }
    hadoop().triggerHeartbeats();
  }

  /** The NameNode hears of it with the next heartbeat. */
  public void setCapacity(String id, long bytes) throws IOException {
    try (FsDatasetSpi.FsVolumeReferences volumes =
        dataNode(id).getFSDataset().getFsVolumeReferences()) {
      volumes.forEach(volume -> ((FsVolumeImpl) volume).setCapacityForTesting(bytes));
    }
  }

  /** Makes a policy with a cell size of its own known to the NameNode. */
  public void addPolicy(EcPolicy policy) throws IOException {
    fs().addErasureCodingPolicies(
            new ErasureCodingPolicy[] {
              new ErasureCodingPolicy(
                  new ECSchema(
                      policy.name().startsWith("XOR") ? "xor" : "rs",
                      policy.dataUnits(),
                      policy.parityUnits()),
                  policy.cellBytes())
            });
  }

  /** The file as the NameNode has it now. Unlike a client's look-up, this logs no open. */
  public HdfsFile file(String path) throws IOException {
    try (NameNodeClient nameNode = connect()) {
      return nameNode.files().find(path).orElseThrow().toFile();
    }
  }

  /** The holders of the file's first group, as the NameNode lists them now. */
  public List<DatanodeInfo> locations(String path) throws IOException {
    return List.of(
        fs().getClient().getLocatedFileInfo(path, false).getLocatedBlocks().get(0).getLocations());
  }

  /** Runs the stock Balancer, whose own main would end this JVM, and returns its exit code. */
  public int balance(Configuration conf, String... options) throws Exception {
    Constructor<?> cli =
        Class.forName("org.apache.hadoop.hdfs.server.balancer.Balancer$Cli")
            .getDeclaredConstructor();
    cli.setAccessible(true);
    int exit = ToolRunner.run(new Configuration(conf), (Tool) cli.newInstance(), options);
    embedded.awaitQuiet();
    return exit;
  }

  public byte[] read(String path) throws IOException {
    try (InputStream in = fs().open(path(path))) {
      return in.readAllBytes();
    }
  }

  public StripeState stripes(Collection<String> paths) throws IOException {
    return StripeState.of(hadoop(), paths);
  }

  /** Runs a command against this cluster. Nobody waits on it, so plans go by load. */
  public Cli run(String command, Object... args) {
    return runAsShipped(command, ObjectArrays.concat(BY_LOAD, args));
  }

  /** The same with the default {@code --min-wait}. */
  public Cli runAsShipped(String command, Object... args) {
    return Cli.run(
        Stream.concat(Stream.of(command, "-fs", hadoop().getURI()), Arrays.stream(args)).toArray());
  }

  /** Tells a command where the NameNode's web server is. */
  public String httpOption() {
    return "-Ddfs.namenode.http-address=127.0.0.1:"
        + hadoop().getNameNode().getHttpAddress().getPort();
  }

  public NameNodeClient connect() throws IOException {
    return NameNodeClient.connect(fs().getConf(), Settings.defaults());
  }

  public StateStore state() throws IOException {
    return new StateFolder(fs());
  }

  /** Once the NameNode lists each of its blocks, and no spare copy. */
  public BlockGroup firstGroup(String path) throws Exception {
    try (NameNodeClient nameNode = connect()) {
      AtomicReference<BlockGroup> seen = new AtomicReference<>();
      Await.until(
          path + " is whole",
          () -> {
            seen.set(nameNode.files().find(path).orElseThrow().toFile().groups().get(0));
            return seen.get().blocks().size() == seen.get().width();
          });
      return seen.get();
    }
  }

  public String holder(String path, int index) throws Exception {
    return firstGroup(path).copiesOf(index).get(0).node();
  }

  /** A move of one index of the file's first group, to a free node in the same rack or another. */
  public PlannedMove move(String path, int index, boolean sameRack, String... notTo)
      throws Exception {
    BlockGroup group = firstGroup(path);
    try (NameNodeClient nameNode = connect()) {
      Nodes nodes = nameNode.nodes().nodes();
      NodeInfo source = nodes.get(holder(path, index));
      NodeInfo target =
          nodes.all().stream()
              .filter(
                  node ->
                      node.isInService()
                          && !group.isOn(node)
                          && node.rack().equals(source.rack()) == sameRack
                          && !List.of(notTo).contains(node.id()))
              .findFirst()
              .orElseThrow();
      return new PlannedMove(
          path,
          nameNode.files().find(path).orElseThrow().id(),
          group.id(),
          index,
          source.id(),
          null,
          target.id(),
          group.blockBytes(index),
          1);
    }
  }

  public static Path savePlan(Path file, String blockPool, PlannedMove... moves) {
    JsonOutput.save(
        file, PlanFile.FORMAT.start().put("blockPool", blockPool).put("moves", List.of(moves)));
    return file;
  }

  public DatanodeManager dataNodeManager() {
    return hadoop().getNamesystem().getBlockManager().getDatanodeManager();
  }

  public DatanodeDescriptor descriptor(String id) {
    return dataNodeManager().getDatanode(id);
  }

  public org.apache.hadoop.hdfs.server.datanode.DataNode dataNode(String id) {
    return hadoop().getDataNode(descriptor(id).getIpcPort());
  }

  /** The NameNode does not notice for minutes. */
  public StoppedNode stop(String id) {
    return new StoppedNode(hadoop(), dataNode(id));
  }

  public void restart(List<StoppedNode> stopped) throws Exception {
    for (StoppedNode node : stopped) {
      node.restart();
    }
    hadoop().waitActive();
    for (org.apache.hadoop.hdfs.server.datanode.DataNode node : hadoop().getDataNodes()) {
      Await.until(node + " has started", () -> node.isDatanodeFullyStarted(true));
    }
    // Until a node has reported, the NameNode keeps every excess copy of its groups.
    hadoop().triggerBlockReports();
    embedded.awaitQuiet();
  }

  public Void restartNameNode() throws Exception {
    restartNameNodeInSafeMode();
    awaitNameNode();
    return null;
  }

  /** Left to itself, it would leave safe mode before the last reports, and rebuild their blocks. */
  public void restartNameNodeInSafeMode() throws IOException {
    Configuration conf = hadoop().getConfiguration(0);
    conf.setInt(DFSConfigKeys.DFS_NAMENODE_SAFEMODE_EXTENSION_KEY, 600_000);
    try {
      hadoop().restartNameNode(0, false);
    } finally {
      conf.setInt(DFSConfigKeys.DFS_NAMENODE_SAFEMODE_EXTENSION_KEY, 0);
    }
  }

  /** Returns once it has heard from every DataNode and left safe mode. */
  public void awaitNameNode() throws Exception {
    Await.until(
        "every DataNode has registered",
        () -> dataNodeManager().getNumLiveDataNodes() == hadoop().getDataNodes().size());
    Await.until(
        "every DataNode has reported",
        () -> {
          hadoop().triggerBlockReports();
          return dataNodeManager().getDatanodes().stream()
              .flatMap(node -> Arrays.stream(node.getStorageInfos()))
              .noneMatch(DatanodeStorageInfo::areBlockContentsStale);
        });
    // While a node registers, a trigger can return early and leave its report to race with a move.
    hadoop().triggerBlockReports();
    hadoop().getNameNodeRpc().setSafeMode(SafeModeAction.SAFEMODE_LEAVE, false);
    // A connection from before the restart fails once, and all clients of this JVM share it.
    Await.until("clients can connect", () -> run("status").exit() == 0);
  }

  public ExtendedBlock block(PlannedMove move) throws IOException {
    ExtendedBlock block =
        new ExtendedBlock(
            fs().getClient()
                .getLocatedFileInfo(move.path(), false)
                .getLocatedBlocks()
                .get(0)
                .getBlock());
    block.setBlockId(move.group() + move.index());
    block.setNumBytes(move.bytes());
    return block;
  }

  /**
   * The shared verifier. After a fault the NameNode may need some seconds to drop spare copies. It
   * would also rebuild a lost block in that time, so no reconstruction may have run.
   */
  public void awaitUnharmed(StripeState before, Collection<String> paths) throws Exception {
    awaitUnharmed(before, () -> stripes(paths));
  }

  public static void awaitUnharmed(StripeState before, Callable<StripeState> now) throws Exception {
    assertThat(awaitMended(before, now).harmSince(before)).isEmpty();
  }

  /** For a test that has destroyed a block on purpose. */
  public static StripeState awaitMended(StripeState before, Callable<StripeState> now)
      throws Exception {
    AtomicReference<StripeState> seen = new AtomicReference<>();
    try {
      Await.until(
          "no file is worse off",
          () -> {
            try {
              seen.set(now.call());
              return seen.get().lastingHarmSince(before).isEmpty();
            } catch (IOException copyJustDropped) {
              return false;
            }
          });
    } catch (AssertionError e) {
      throw new AssertionError(now.call().harmSince(before).toString(), e);
    }
    return seen.get();
  }

  public String fsck(String path, String... options) throws Exception {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ToolRunner.run(
        new DFSck(fs().getConf(), new PrintStream(out, true, UTF_8)),
        Stream.concat(Stream.of(path), Arrays.stream(options)).toArray(String[]::new));
    return out.toString(UTF_8);
  }

  @Override
  public void close() {
    embedded.close();
  }

  /** The same as {@link #run}, with short periods and the address of the NameNode's web server. */
  public Cli runBriskly(String command, Object... args) {
    return Cli.runWith(
        Cli.SHORT,
        Stream.concat(
                Stream.of(command, "-fs", hadoop().getURI(), httpOption(), BY_LOAD),
                Arrays.stream(args))
            .toArray());
  }
}
