package io.hdfslbm.hdfs;

import com.google.common.base.Strings;
import io.hdfslbm.cluster.BlockGroup;
import io.hdfslbm.cluster.EcPolicy;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.cluster.InternalBlock;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.protocol.HdfsLocatedFileStatus;
import org.apache.hadoop.hdfs.protocol.LocatedBlock;
import org.apache.hadoop.hdfs.protocol.LocatedBlocks;
import org.apache.hadoop.hdfs.protocol.LocatedStripedBlock;

/** A file as the NameNode reported it under one name. */
public record LocatedFile(String name, HdfsLocatedFileStatus status) {

  /** The same file, as if it had been asked for by this path. */
  LocatedFile named(String path) {
    return new LocatedFile(path, status);
  }

  public long id() {
    return status.getFileId();
  }

  /** The file in our terms. */
  public HdfsFile toFile() {
    ErasureCodingPolicy ec = status.getErasureCodingPolicy();
    EcPolicy policy =
        ec == null || ec.isReplicationPolicy()
            ? EcPolicy.REPLICATION
            : new EcPolicy(
                ec.getName(), ec.getNumDataUnits(), ec.getNumParityUnits(), ec.getCellSize());
    List<BlockGroup> groups =
        locatedBlocks().stream()
            .map(
                located ->
                    new BlockGroup(
                        located.getBlock().getBlockId(),
                        located.getBlockSize(),
                        policy,
                        stateOf(located),
                        blocksOf(located),
                        located.getBlock().getGenerationStamp()))
            .toList();
    return new HdfsFile(
        name, id(), List.of(), status.getLen(), policy, groups, status.getModificationTime());
  }

  private List<LocatedBlock> locatedBlocks() {
    LocatedBlocks located = status.getLocatedBlocks();
    return located == null || located.getLocatedBlocks() == null
        ? List.of()
        : located.getLocatedBlocks();
  }

  private BlockGroup.State stateOf(LocatedBlock located) {
    LocatedBlocks all = status.getLocatedBlocks();
    // A file can be closed while its last group is only committed.
    if (all.isUnderConstruction() || !all.isLastBlockComplete()) {
      return BlockGroup.State.OPEN;
    }
    return located.isCorrupt() ? BlockGroup.State.CORRUPT : BlockGroup.State.CLOSED;
  }

  /** Hadoop pairs indices, nodes and storages by position; from here on they travel together. */
  private static List<InternalBlock> blocksOf(LocatedBlock located) {
    DatanodeInfo[] holders = located.getLocations();
    String[] volumes = located.getStorageIDs();
    return IntStream.range(0, holders.length)
        .mapToObj(
            i ->
                InternalBlock.shared(
                    located instanceof LocatedStripedBlock striped
                        ? striped.getBlockIndices()[i]
                        : 0,
                    holders[i].getDatanodeUuid(),
                    located.getStorageTypes()[i].name(),
                    volumes == null ? null : Strings.emptyToNull(volumes[i])))
        .toList();
  }
}
