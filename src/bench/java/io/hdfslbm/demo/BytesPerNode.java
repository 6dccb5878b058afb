package io.hdfslbm.demo;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.protocol.LocatedBlock;
import org.apache.hadoop.hdfs.protocol.LocatedBlocks;
import org.apache.hadoop.hdfs.protocol.LocatedStripedBlock;
import org.apache.hadoop.hdfs.util.StripedBlockUtil;

/** The bytes that reading each file takes from each DataNode, as the blocks lie at one moment. */
final class BytesPerNode {
  private final Map<String, Map<String, Long>> bytesByPathAndNode = new HashMap<>();

  BytesPerNode(DistributedFileSystem fs, List<String> paths) throws IOException {
    for (String path : paths) {
      LocatedBlocks located = fs.getClient().getLocatedFileInfo(path, false).getLocatedBlocks();
      ErasureCodingPolicy policy = located.getErasureCodingPolicy();
      Map<String, Long> bytes = new HashMap<>();
      for (LocatedBlock group : located.getLocatedBlocks()) {
        byte[] indices = ((LocatedStripedBlock) group).getBlockIndices();
        for (int i = 0; i < indices.length; i++) {
          if (indices[i] < policy.getNumDataUnits()) {
            bytes.merge(
                group.getLocations()[i].getDatanodeUuid(),
                StripedBlockUtil.getInternalBlockLength(group.getBlockSize(), policy, indices[i]),
                Long::sum);
          }
        }
      }
      bytesByPathAndNode.put(path, bytes);
    }
  }

  /** The bytes that each node serves for these numbers of reads, by path. */
  DoubleSummaryStatistics perNode(Map<String, Double> reads) {
    Map<String, Double> served = new HashMap<>();
    reads.forEach(
        (path, count) ->
            requireNonNull(bytesByPathAndNode.get(path))
                .forEach((node, bytes) -> served.merge(node, count * bytes, Double::sum)));
    return served.values().stream().mapToDouble(Double::doubleValue).summaryStatistics();
  }
}
