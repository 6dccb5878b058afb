package io.hdfslbm.simulate;

import io.hdfslbm.cluster.BlockGroup;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.cluster.InternalBlock;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.load.FileLoad;
import io.hdfslbm.load.ReadCost;
import io.hdfslbm.load.Series;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * A file of one group whose data blocks are each an object that is read on its own, as in the
 * paper.
 */
public record ObjectGroup(HdfsFile file, List<Series> ofDataBlocks) implements FileLoad {
  @Override
  public double reads() {
    return ofDataBlocks.stream().mapToDouble(Series::total).sum();
  }

  /** Each block has its own reads, and its part in the degraded reads of the others. */
  @Override
  public List<BlockLoad> loadsOn(int position, Nodes nodes, ReadCost cost) {
    BlockGroup group = file.groups().get(position);
    List<BlockLoad> loads = new ArrayList<>();
    for (InternalBlock block : group.blocks()) {
      double unitCost = cost.ofWholeBlock(group, block.index());
      Series sum = Series.EMPTY;
      for (int index = 0; index < ofDataBlocks.size(); index++) {
        double share = cost.ofBlocks(group, index, nodes)[loads.size()] / unitCost;
        sum = share > 0 ? sum.plus(share, ofDataBlocks.get(index)) : sum;
      }
      loads.add(new BlockLoad(sum, unitCost));
    }
    return loads;
  }

  @Override
  public Series activity() {
    return ofDataBlocks.stream().reduce(Series.EMPTY, (a, b) -> a.plus(1, b));
  }

  @Override
  public FileLoad with(UnaryOperator<Series> change) {
    return new ObjectGroup(file, ofDataBlocks.stream().map(change).toList());
  }

  @Override
  public FileLoad on(HdfsFile moved) {
    return new ObjectGroup(moved, ofDataBlocks);
  }
}
