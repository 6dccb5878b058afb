package io.hdfslbm.demand;

import com.google.common.collect.Maps;
import io.hdfslbm.cluster.BlockGroup;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.cluster.Nodes;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * A file that a client trace covers.
 *
 * @param untracedOpens those from before and after the trace
 * @param isFile false for the reads that a node served of no known file
 */
record TracedFile(
    HdfsFile file, Series untracedOpens, Map<TracedBlock.Key, TracedBlock> blocks, boolean isFile)
    implements FileDemand {
  @Override
  public double reads() {
    return untracedOpens.total()
        + blocks.values().stream().mapToDouble(block -> block.traffic().reads().total()).sum();
  }

  @Override
  public List<BlockLoad> loadsOn(BlockGroup group, Nodes nodes, ReadCost cost) {
    double[] costOfOpen = cost.ofBlocks(file.length(), group, nodes);
    TracedBlock untraced = new TracedBlock(Traffic.NONE, untracedOpens);
    return IntStream.range(0, costOfOpen.length)
        .mapToObj(
            i ->
                blocks
                    .getOrDefault(TracedBlock.Key.of(group, group.blocks().get(i)), untraced)
                    .load(costOfOpen[i], cost.seekBytes()))
        .toList();
  }

  @Override
  public FileDemand from(int firstSlot) {
    return new TracedFile(
        file,
        untracedOpens.from(firstSlot),
        Map.copyOf(Maps.transformValues(blocks, block -> block.from(firstSlot))),
        isFile);
  }

  @Override
  public FileDemand on(HdfsFile moved) {
    return new TracedFile(moved, untracedOpens, blocks, isFile);
  }
}
