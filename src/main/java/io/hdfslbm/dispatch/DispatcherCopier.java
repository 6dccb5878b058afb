package io.hdfslbm.dispatch;

import io.hdfslbm.LbmException;
import io.hdfslbm.cluster.BlockGroup;
import io.hdfslbm.cluster.EcPolicy;
import io.hdfslbm.cluster.InternalBlock;
import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.hdfs.NameNodeClient;
import io.hdfslbm.hdfs.NodeReport;
import io.hdfslbm.move.BlockCopier;
import io.hdfslbm.rule.Move;
import io.hdfslbm.state.StateFolder;
import java.io.IOException;
import java.net.ConnectException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ExecutorService;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.StorageType;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.protocol.Block;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.server.balancer.Dispatcher;
import org.apache.hadoop.hdfs.server.balancer.Dispatcher.DBlockStriped;
import org.apache.hadoop.hdfs.server.balancer.Dispatcher.DDatanode;
import org.apache.hadoop.hdfs.server.balancer.Dispatcher.DDatanode.StorageGroup;
import org.apache.hadoop.hdfs.server.balancer.Dispatcher.PendingMove;
import org.apache.hadoop.hdfs.server.balancer.Dispatcher.Source;
import org.apache.hadoop.hdfs.server.balancer.LbmDispatcherBridge;
import org.apache.hadoop.hdfs.server.balancer.NameNodeConnector;
import org.apache.hadoop.hdfs.server.blockmanagement.BlockPlacementPolicy;
import org.apache.hadoop.hdfs.server.blockmanagement.BlockPlacementPolicyDefault;
import org.apache.hadoop.hdfs.server.blockmanagement.BlockPlacementPolicyRackFaultTolerant;
import org.apache.hadoop.io.IOUtils;
import org.apache.hadoop.ipc.RPC;

/**
 * Has DataNodes copy blocks by the route of Hadoop's Mover, which brings block tokens, SASL and the
 * balancing bandwidth limit with it.
 *
 * <p>Each move gets a Dispatcher of its own. A shared one has no result for each move, refuses a
 * group's second move, and drops moves silently once its threads run out.
 */
final class DispatcherCopier implements BlockCopier {
  private final Configuration conf;
  private final NameNodeConnector connector;
  private final DispatcherErrors errors;

  DispatcherCopier(NameNodeClient nameNode) throws IOException {
    conf = new Configuration(nameNode.conf());
    // The Dispatcher builds the striped policy and never asks it, and only the NameNode need have
    // it.
    conf.setClass(
        DFSConfigKeys.DFS_BLOCK_PLACEMENT_EC_CLASSNAME_KEY,
        BlockPlacementPolicyRackFaultTolerant.class,
        BlockPlacementPolicy.class);
    // Ours must guess a group's parity, and would refuse some moves that the rules know to be safe.
    if (conf.getTrimmed(DFSConfigKeys.DFS_BLOCK_REPLICATOR_CLASSNAME_KEY, "")
        .startsWith("io.hdfslbm.")) {
      conf.unset(DFSConfigKeys.DFS_BLOCK_REPLICATOR_CLASSNAME_KEY);
    }
    checkReplicatorLoads(conf);
    // The connector deletes its id file when its file system closes, so that must be ours to close.
    conf.setBoolean("fs.hdfs.impl.disable.cache", true);
    try (FileSystem fs = FileSystem.get(nameNode.uri(), conf)) {
      fs.delete(StateFolder.CONNECTOR_ID, false); // Left by a crash, if it is there.
    }
    connector =
        new NameNodeConnector("hdfs-lbm", nameNode.uri(), StateFolder.CONNECTOR_ID, null, conf, 0);
    connector.getKeyManager().startBlockKeyUpdater();
    errors = DispatcherErrors.listen();
  }

  private static void checkReplicatorLoads(Configuration conf) {
    String key = DFSConfigKeys.DFS_BLOCK_REPLICATOR_CLASSNAME_KEY;
    if (conf.getClassByNameOrNull(conf.getTrimmed(key, BlockPlacementPolicyDefault.class.getName()))
        == null) {
      throw LbmException.badInput(
          "Cannot load " + conf.get(key) + ", the " + key + ", which has a say in every move.",
          "Put its jar on HADOOP_CLASSPATH, as for the Balancer.");
    }
  }

  @Override
  public Optional<Copy> start(Move move, Nodes nodes) {
    BlockGroup group = move.group();
    Dispatcher dispatcher = new Dispatcher(connector, Set.of(), Set.of(), 0, 1, 0, 1, 0, conf);
    List<InternalBlock> blocks = move.group().blocks();
    byte[] indices = new byte[blocks.size()];
    List<Source> holders = new ArrayList<>();
    for (InternalBlock block : blocks) {
      indices[holders.size()] = (byte) block.index();
      holders.add(
          add(dispatcher, nodes.get(block.node()))
              .addSource(StorageType.valueOf(block.storageType()), Long.MAX_VALUE, dispatcher));
    }
    EcPolicy policy = move.group().policy();
    DBlockStriped striped =
        new DBlockStriped(
            new Block(group.id(), group.bytes(), group.generationStamp()),
            indices,
            (short) policy.dataUnits(),
            policy.cellBytes());
    holders.forEach(striped::addLocation);

    DDatanode targetNode = add(dispatcher, move.target());
    StorageGroup target =
        targetNode.addTarget(StorageType.valueOf(move.block().storageType()), Long.MAX_VALUE);
    PendingMove pending = holders.get(blocks.indexOf(move.block())).addPendingMove(striped, target);
    if (pending == null) {
      return Optional.empty();
    }
    dispatcher.executePendingMove(pending);
    long blockId = group.id() + move.block().index();
    ExecutorService thread = LbmDispatcherBridge.finish(targetNode);
    return Optional.of(
        () -> thread.isTerminated() ? Optional.of(resultOf(target, blockId)) : Optional.empty());
  }

  private Result resultOf(StorageGroup target, long blockId) {
    if (Dispatcher.checkForSuccess(List.of(target))) {
      return new Result(Ending.COPIED, "");
    }
    Map<Long, Set<DatanodeInfo>> pinned = new HashMap<>();
    Dispatcher.checkForBlockPinningFailures(pinned, List.of(target));
    if (!pinned.isEmpty()) {
      return new Result(Ending.PINNED, "the block is pinned to its DataNode");
    }
    Optional<Throwable> error = errors.causeFor(blockId);
    String cause = error.map(LbmException::gist).orElse("the target's log has the cause");
    boolean stopped =
        error.orElse(null) instanceof ConnectException || cause.startsWith("Got error, status=");
    if (stopped && cause.contains("DiskOutOfSpaceException")) {
      return new Result(
          Ending.TARGET_FULL,
          "the target said \"Out of space\"; however short the block, a volume must have room for dfs.blocksize and for "
              + NodeReport.RESERVE_KEY);
    }
    return stopped && cause.contains("checksum error")
        ? new Result(
            Ending.CORRUPT,
            "the source's copy failed its checksum, which the NameNode is not told; check that DataNode's disks")
        : new Result(stopped ? Ending.REFUSED : Ending.LOST, "the copy failed: " + cause);
  }

  /** What {@link Dispatcher#init} does for every node, without a report on them all each time. */
  private static DDatanode add(Dispatcher dispatcher, NodeInfo node) {
    int colon = node.address().lastIndexOf(':');
    DatanodeInfo info =
        new DatanodeInfo.DatanodeInfoBuilder()
            .setDatanodeUuid(node.id())
            .setIpAddr(node.address().substring(0, colon))
            .setHostName(node.name().substring(0, node.name().lastIndexOf(':')))
            .setXferPort(Integer.parseInt(node.address().substring(colon + 1)))
            .setNetworkLocation(node.rack())
            .setUpgradeDomain(node.upgradeDomain())
            .build();
    dispatcher.getCluster().add(info);
    return dispatcher.newDatanode(info);
  }

  @Override
  public void close() {
    errors.close();
    connector.close();
    RPC.stopProxy(connector.getNNProtocolConnection());
    IOUtils.closeStream(connector.getDistributedFileSystem());
  }
}
