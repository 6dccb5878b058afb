package io.hdfslbm.testing;

import static io.hdfslbm.testing.LiveCluster.path;

import com.google.common.base.Throwables;
import io.hdfslbm.cluster.EcPolicy;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetSocketAddress;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.lang3.reflect.FieldUtils;
import org.apache.hadoop.hdfs.DFSUtil;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.MiniDFSCluster;
import org.apache.hadoop.hdfs.server.blockmanagement.BlockInfoStriped;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.hdfs.server.namenode.INode;
import org.apache.hadoop.hdfs.server.namenode.NameNode;

/**
 * Writes erasure-coded files whose blocks are all listed, once each, where they were written.
 *
 * <p>A file closes as soon as enough of its blocks are reported to decode it. Hadoop 3.3 takes the
 * others for lost, as later versions do in a short group. If one is reported late, the NameNode
 * rebuilds it on another node and then drops either copy. So it rebuilds nothing during a write.
 */
public final class Writes {
  public interface Write {
    void run() throws IOException;
  }

  private Writes() {}

  /** Writes where the NameNode's policy puts it, for a writer on any DataNode's host. */
  public static void anywhere(
      MiniDFSCluster cluster,
      DistributedFileSystem fs,
      String path,
      EcPolicy policy,
      byte[] content)
      throws IOException {
    fs.enableErasureCodingPolicy(policy.name());
    withoutRebuilds(
        cluster,
        path,
        () -> {
          try (OutputStream out =
              fs.createFile(path(path)).recursive().ecPolicyName(policy.name()).build()) {
            out.write(content);
          }
        });
  }

  /** Writes files that all have their blocks on the first DataNodes. */
  public static void onFirstNodes(
      MiniDFSCluster cluster,
      DistributedFileSystem fs,
      List<String> paths,
      EcPolicy policy,
      long bytes)
      throws IOException {
    InetSocketAddress[] nodes =
        cluster.getDataNodes().stream()
            .map(DataNode::getXferAddress)
            .limit(policy.width())
            .toArray(InetSocketAddress[]::new);
    fs.enableErasureCodingPolicy(policy.name());
    for (String path : paths) {
      withoutRebuilds(
          cluster,
          path,
          () -> {
            try (OutputStream out =
                fs.createFile(path(path))
                    .recursive()
                    .ecPolicyName(policy.name())
                    .favoredNodes(nodes)
                    .ignoreClientLocality()
                    .build()) {
              out.write(LiveCluster.content(path, bytes));
            }
          });
    }
  }

  /** Runs any other write of one file in the same way. */
  public static void withoutRebuilds(MiniDFSCluster cluster, String path, Write write)
      throws IOException {
    List<NameNode> serving =
        Arrays.stream(cluster.getNameNodeInfos())
            .map(info -> info.nameNode)
            .filter(node -> node != null && !node.isStandbyState())
            .toList();
    serving.forEach(node -> setRebuildsPerDataNode(node, 0));
    try {
      write.run();
      for (NameNode node : serving) {
        Await.until("each block of " + path + " is listed", () -> listsEachBlock(node, path));
      }
    } catch (Exception e) {
      Throwables.throwIfInstanceOf(e, IOException.class);
      throw new IOException(e);
    } finally {
      serving.forEach(
          node -> setRebuildsPerDataNode(node, DFSUtil.getReplWorkMultiplier(node.getConf())));
    }
  }

  private static boolean listsEachBlock(NameNode node, String path) throws IOException {
    INode file = node.getNamesystem().getFSDirectory().getINode(path);
    if (file == null) {
      // An Observer has yet to hear of it. An active NameNode is that of another nameservice.
      return !node.isObserverState();
    }
    return !file.asFile().isUnderConstruction()
        && Arrays.stream(file.asFile().getBlocks())
            .map(BlockInfoStriped.class::cast)
            .allMatch(group -> group.numNodes() >= group.getRealTotalBlockNum());
  }

  /** Hadoop's own setter refuses zero. */
  private static void setRebuildsPerDataNode(NameNode node, int blocks) {
    try {
      FieldUtils.writeField(
          node.getNamesystem().getBlockManager(), "blocksReplWorkMultiplier", blocks, true);
    } catch (IllegalAccessException e) {
      throw new LinkageError(e.getMessage(), e);
    }
  }
}
