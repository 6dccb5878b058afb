package io.hdfslbm.demand;

import io.hdfslbm.cluster.BlockGroup;
import io.hdfslbm.cluster.EcPolicy;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.cluster.InternalBlock;
import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.cluster.Nodes;
import java.util.List;

/**
 * Load on a node that belongs to no known file, such as another nameservice's. The search knows
 * only blocks, so it sees this as a replica, which never moves.
 */
public record FixedLoad(HdfsFile file, Traffic traffic) implements FileDemand {
  public static FixedLoad on(String node, Traffic traffic) {
    InternalBlock block = new InternalBlock(0, node, NodeInfo.DEFAULT_STORAGE_TYPE);
    BlockGroup group =
        new BlockGroup(0, 1, EcPolicy.REPLICATION, BlockGroup.State.CLOSED, List.of(block));
    return new FixedLoad(
        new HdfsFile(
            "other blocks on " + node,
            HdfsFile.UNKNOWN_ID,
            List.of(),
            1,
            EcPolicy.REPLICATION,
            List.of(group)),
        traffic);
  }

  public String node() {
    return file.groups().get(0).blocks().get(0).node();
  }

  @Override
  public double reads() {
    return traffic.reads().total();
  }

  @Override
  public List<BlockLoad> loadsOn(int group, Nodes nodes, ReadCost cost) {
    return List.of(new TracedBlock(traffic, Series.EMPTY).load(0, cost.seekBytes()));
  }

  @Override
  public FileDemand from(int firstSlot) {
    return new FixedLoad(file, traffic.from(firstSlot));
  }

  @Override
  public FileDemand on(HdfsFile moved) {
    return this;
  }
}
