package io.hdfslbm.round;

import static io.hdfslbm.testing.Clusters.MIB;
import static io.hdfslbm.testing.Clusters.RS_6_3;

import io.hdfslbm.testing.Clusters;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.apache.hadoop.crypto.CryptoProtocolVersion;
import org.apache.hadoop.fs.CreateFlag;
import org.apache.hadoop.fs.permission.FsPermission;
import org.apache.hadoop.hdfs.MiniDFSCluster;
import org.apache.hadoop.hdfs.protocol.Block;
import org.apache.hadoop.hdfs.protocol.BlockListAsLongs;
import org.apache.hadoop.hdfs.protocol.DatanodeID;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.protocol.LocatedBlock;
import org.apache.hadoop.hdfs.security.token.block.ExportedBlockKeys;
import org.apache.hadoop.hdfs.server.common.HdfsServerConstants;
import org.apache.hadoop.hdfs.server.common.StorageInfo;
import org.apache.hadoop.hdfs.server.datanode.DataNodeLayoutVersion;
import org.apache.hadoop.hdfs.server.protocol.BlockCommand;
import org.apache.hadoop.hdfs.server.protocol.BlockReportContext;
import org.apache.hadoop.hdfs.server.protocol.DatanodeCommand;
import org.apache.hadoop.hdfs.server.protocol.DatanodeProtocol;
import org.apache.hadoop.hdfs.server.protocol.DatanodeRegistration;
import org.apache.hadoop.hdfs.server.protocol.DatanodeStorage;
import org.apache.hadoop.hdfs.server.protocol.NamenodeProtocols;
import org.apache.hadoop.hdfs.server.protocol.NamespaceInfo;
import org.apache.hadoop.hdfs.server.protocol.ReceivedDeletedBlockInfo;
import org.apache.hadoop.hdfs.server.protocol.SlowDiskReports;
import org.apache.hadoop.hdfs.server.protocol.SlowPeerReports;
import org.apache.hadoop.hdfs.server.protocol.StorageBlockReport;
import org.apache.hadoop.hdfs.server.protocol.StorageReceivedDeletedBlocks;
import org.apache.hadoop.hdfs.server.protocol.StorageReport;
import org.apache.hadoop.io.EnumSetWritable;
import org.apache.hadoop.net.StaticMapping;

/**
 * DataNodes that exist only in a real NameNode's books. Nothing listens at their loopback
 * addresses, and nothing calls them.
 */
final class StandInDataNodes implements AutoCloseable {
  private static final int RACKS = 25;

  private record StandIn(DatanodeRegistration registration, DatanodeStorage storage) {}

  private final NamenodeProtocols nameNode;
  private final String pool;
  private final Map<String, StandIn> nodes = new LinkedHashMap<>();
  private final ScheduledExecutorService heart = Executors.newSingleThreadScheduledExecutor();

  StandInDataNodes(MiniDFSCluster cluster, int count) throws IOException {
    nameNode = cluster.getNameNodeRpc();
    NamespaceInfo namespace = nameNode.versionRequest();
    pool = namespace.getBlockPoolID();
    for (int i = 0; i < count; i++) {
      String address = "127.1." + i / 250 + "." + (1 + i % 250);
      StaticMapping.addNodeToRack(address, "/r" + i % RACKS);
      StorageInfo layout =
          new StorageInfo(
              DataNodeLayoutVersion.getCurrentLayoutVersion(),
              namespace.getNamespaceID(),
              namespace.getClusterID(),
              namespace.getCTime(),
              HdfsServerConstants.NodeType.DATA_NODE);
      DatanodeID id = new DatanodeID(address, address, new UUID(0, i).toString(), 1, 1, 1, 1);
      StandIn node =
          new StandIn(
              nameNode.registerDatanode(
                  new DatanodeRegistration(
                      id, layout, new ExportedBlockKeys(), namespace.getSoftwareVersion())),
              new DatanodeStorage("disk" + i));
      nodes.put(id.getDatanodeUuid(), node);
      beat(node);
      nameNode.blockReport(
          node.registration,
          pool,
          new StorageBlockReport[] {new StorageBlockReport(node.storage, BlockListAsLongs.EMPTY)},
          new BlockReportContext(1, 0, i, 0));
    }
    var unused =
        heart.scheduleWithFixedDelay(
            () -> nodes.values().forEach(this::beat), 3, 3, TimeUnit.SECONDS);
  }

  /** One RS-6-3 group of full blocks, where the NameNode puts it. */
  void write(String path) throws IOException {
    long blockSize = 128 * MIB;
    long id =
        nameNode
            .create(
                path,
                FsPermission.getFileDefault(),
                "writer",
                new EnumSetWritable<>(EnumSet.of(CreateFlag.CREATE)),
                true,
                (short) 1,
                blockSize,
                CryptoProtocolVersion.supported(),
                RS_6_3.name(),
                null)
            .getFileId();
    LocatedBlock group = nameNode.addBlock(path, "writer", null, null, id, null, null);
    for (int index = 0; index < group.getLocations().length; index++) {
      report(
          group.getLocations()[index].getDatanodeUuid(),
          new Block(
              group.getBlock().getBlockId() + index,
              blockSize,
              group.getBlock().getGenerationStamp()),
          ReceivedDeletedBlockInfo.BlockStatus.RECEIVED_BLOCK,
          null);
    }
    group.getBlock().setNumBytes(6 * blockSize);
    while (!nameNode.complete(path, "writer", group.getBlock(), id)) {
      Thread.onSpinWait();
    }
  }

  /** Tells the NameNode what the target of a copy would. */
  void copy(String path, int index, String source, String target) throws IOException {
    ExtendedBlock group =
        nameNode.getLocatedFileInfo(path, false).getLocatedBlocks().get(0).getBlock();
    report(
        target,
        new Block(group.getBlockId() + index, 128 * MIB, group.getGenerationStamp()),
        ReceivedDeletedBlockInfo.BlockStatus.RECEIVED_BLOCK,
        source);
  }

  private void beat(StandIn node) {
    long capacity = 100 * Clusters.TIB;
    StorageReport[] disks = {
      new StorageReport(node.storage, false, capacity, capacity / 2, capacity / 2, capacity / 2, 0)
    };
    try {
      for (DatanodeCommand command :
          nameNode
              .sendHeartbeat(
                  node.registration,
                  disks,
                  0,
                  0,
                  0,
                  0,
                  0,
                  null,
                  false,
                  SlowPeerReports.EMPTY_REPORT,
                  SlowDiskReports.EMPTY_REPORT)
              .getCommands()) {
        if (command instanceof BlockCommand order
            && order.getAction() == DatanodeProtocol.DNA_INVALIDATE) {
          for (Block block : order.getBlocks()) {
            report(
                node.registration.getDatanodeUuid(),
                block,
                ReceivedDeletedBlockInfo.BlockStatus.DELETED_BLOCK,
                null);
          }
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private void report(
      String id, Block block, ReceivedDeletedBlockInfo.BlockStatus status, String deleteHint)
      throws IOException {
    StandIn node = nodes.get(id);
    nameNode.blockReceivedAndDeleted(
        node.registration,
        pool,
        new StorageReceivedDeletedBlocks[] {
          new StorageReceivedDeletedBlocks(
              node.storage,
              new ReceivedDeletedBlockInfo[] {
                new ReceivedDeletedBlockInfo(block, status, deleteHint)
              })
        });
  }

  @Override
  public void close() {
    heart.shutdownNow();
  }
}
