package io.hdfslbm.move;

import static io.hdfslbm.testing.LiveCluster.path;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hdfslbm.cluster.BlockGroup;
import io.hdfslbm.cluster.EcPolicy;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.cluster.InternalBlock;
import io.hdfslbm.testing.Await;
import io.hdfslbm.testing.Clusters;
import io.hdfslbm.testing.LiveCluster;
import io.hdfslbm.testing.OpenFile;
import io.hdfslbm.testing.StreamModel;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import org.apache.commons.lang3.reflect.MethodUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.StorageType;
import org.apache.hadoop.hdfs.DFSTestUtil;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.LocatedBlocksRefresher;
import org.apache.hadoop.hdfs.client.HdfsClientConfigKeys;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.protocol.LocatedBlock;
import org.apache.hadoop.hdfs.protocol.proto.DataTransferProtos;
import org.apache.hadoop.hdfs.util.StripedBlockUtil;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What Hadoop's own client does when blocks move under it, with none of our rules in the way. */
@Tag("slow")
class StripedClientIT {
  private static final EcPolicy POLICY = Clusters.policy("RS-3-2-16k");
  private static final int STRIPE = POLICY.dataUnits() * POLICY.cellBytes();
  private static final int GROUPS = 12;
  private static final int PREFETCH = 3;
  private static final String FILE = "/data/file";
  private static final byte[] CONTENT = LiveCluster.content(FILE, (long) GROUPS * STRIPE);

  private static LiveCluster cluster;

  private final Random random = new Random(1);
  private HdfsFile layout;

  @BeforeAll
  static void start() throws IOException {
    cluster = new LiveCluster(configuration(), 9, 1);
    cluster.addPolicy(POLICY);
  }

  private static Configuration configuration() {
    Configuration conf = LiveCluster.withSmallBlocks(POLICY.cellBytes());
    conf.setLong(HdfsClientConfigKeys.Read.PREFETCH_SIZE_KEY, (long) PREFETCH * STRIPE);
    return conf;
  }

  @AfterAll
  static void stop() {
    cluster.close();
  }

  @BeforeEach
  void write() throws Exception {
    cluster.writeAnywhere(FILE, POLICY, CONTENT);
    awaitOneCopyOfEachBlock();
  }

  @AfterEach
  void delete() throws IOException {
    cluster.fs().delete(path("/data"), true);
  }

  @Test
  @Tag("hadoop-behaviour")
  void theModelHasTheSameDeadNodesAndFailsTheSameReads() throws Exception {
    StreamModel.Hdfs hdfs =
        new StreamModel.Hdfs() {
          @Override
          public List<InternalBlock> listed(int group) {
            return layout.groups().get(group).blocks();
          }

          @Override
          public boolean serves(int group, InternalBlock block) {
            return listed(group).contains(block);
          }
        };
    record Pair(OpenFile real, StreamModel model, boolean positional) {}
    List<Pair> open = new ArrayList<>();
    int decoded = 0;
    int failed = 0;
    for (int round = 0; round < 20 && (failed < 3 || decoded < 50); round++) {
      for (int i = 0; i < 6; i++) {
        open.add(
            new Pair(
                new OpenFile(cluster.fs(), FILE, CONTENT, i % 2 == 0),
                new StreamModel(hdfs, POLICY, GROUPS, PREFETCH),
                i % 2 == 0));
      }
      move(
          random
              .ints(0, GROUPS)
              .distinct()
              .limit(5)
              .boxed()
              .collect(Collectors.toMap(group -> group, group -> random.nextInt(POLICY.width()))));
      for (Pair pair : List.copyOf(open)) {
        for (int group :
            random.ints(0, GROUPS).distinct().limit(random.nextInt(GROUPS)).toArray()) {
          // Or a sequential stream would answer from the stripe that it has just read.
          pair.real.client().unbuffer();
          if (!pair.model.read(group, pair.positional)) {
            assertThatThrownBy(() -> pair.real.read(group * STRIPE, STRIPE))
                .hasMessageMatching(OpenFile.TOO_FEW_BLOCKS);
            open.remove(pair);
            failed++;
            break;
          }
          pair.real.read(group * STRIPE, STRIPE);
          assertThat(pair.real.deadNodes()).isEqualTo(pair.model.deadNodes());
          decoded += pair.model.deadNodes().isEmpty() ? 0 : 1;
        }
      }
    }

    assertThat(decoded).isGreaterThanOrEqualTo(50);
    assertThat(failed).isPositive();
  }

  @Test
  void aSmallReadAroundAFormerSourceFetchesKTimesTheBytesAndAWholeStripeNoMore() throws Exception {
    int other = layout.groups().size() - 1;
    InternalBlock stays = layout.groups().get(other).blocks().get(0);
    try (OpenFile stream = new OpenFile(cluster.fs(), FILE, CONTENT, true)) {
      stream.readAll(STRIPE, random);
      assertThat(bytesFetched(stream, other * STRIPE, 1000)).isEqualTo(1000);
      MethodUtils.invokeMethod(
          stream.client(), true, "addToLocalDeadNodes", cluster.descriptor(stays.node()));

      assertThat(bytesFetched(stream, other * STRIPE, 1000)).isEqualTo(POLICY.dataUnits() * 1000L);
      assertThat(bytesFetched(stream, other * STRIPE, STRIPE)).isEqualTo(STRIPE);
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  @Tag("hadoop-behaviour")
  void theRefreshSettingClearsTheListButOnlyOnceTheStreamReadsAgain(boolean positional)
      throws Exception {
    Configuration conf = new Configuration(cluster.fs().getConf());
    conf.setLong(HdfsClientConfigKeys.DFS_CLIENT_REFRESH_READ_BLOCK_LOCATIONS_MS_KEY, 1000);
    // The setting belongs to the context, which clients share unless it has a name of its own.
    conf.set(HdfsClientConfigKeys.DFS_CLIENT_CONTEXT, "refreshing");
    try (FileSystem fs = FileSystem.newInstance(cluster.fs().getUri(), conf);
        OpenFile stream = new OpenFile(fs, FILE, CONTENT, positional)) {
      LocatedBlocksRefresher refresher =
          ((DistributedFileSystem) fs).getClient().getClientContext().getLocatedBlocksRefresher();
      String source = layout.groups().get(0).blocks().get(0).node();
      move(Map.of(0, 0));
      long runs = refresher.getRunCount();
      Await.until("the refresher has had its chance", () -> refresher.getRunCount() >= runs + 3);

      assertThat(refresher.isInputStreamTracked(stream.client())).as("an idle stream").isFalse();
      // The refresher needs this monitor to clear the list.
      synchronized (stream.client()) {
        stream.read(0, STRIPE);
        assertThat(stream.deadNodes()).containsExactly(source);
      }
      Await.until("the list is clear", () -> stream.deadNodes().isEmpty());
    }
  }

  /** The stream asks for new locations by the path that it was opened with. */
  @Test
  void aStreamWhoseFileWasRenamedCannotFindAMovedBlock() throws Exception {
    try (OpenFile stream = new OpenFile(cluster.fs(), FILE, CONTENT, true)) {
      move(Map.of(0, 0));
      cluster.fs().rename(path(FILE), path("/data/renamed"));

      stream.read(STRIPE, STRIPE);
      assertThatThrownBy(() -> stream.read(0, STRIPE))
          .hasCauseInstanceOf(FileNotFoundException.class);
    }
  }

  private static long bytesFetched(OpenFile stream, int offset, int length) throws IOException {
    long before = stream.client().getReadStatistics().getTotalBytesRead();
    stream.read(offset, length);
    return stream.client().getReadStatistics().getTotalBytesRead() - before;
  }

  /**
   * Sends the request that the Balancer and hdfs-lbm send, for one index of each of these groups.
   */
  private void move(Map<Integer, Integer> indexByGroup) throws Exception {
    List<LocatedBlock> located =
        cluster
            .fs()
            .getClient()
            .getLocatedFileInfo(FILE, false)
            .getLocatedBlocks()
            .getLocatedBlocks();
    List<Callable<Boolean>> landed = new ArrayList<>();
    for (Map.Entry<Integer, Integer> move : indexByGroup.entrySet()) {
      BlockGroup group = layout.groups().get(move.getKey());
      String from = group.copiesOf(move.getValue()).get(0).node();
      List<DatanodeInfo> free =
          Arrays.stream(cluster.fs().getDataNodeStats())
              .filter(
                  node ->
                      group.blocks().stream()
                          .noneMatch(block -> block.node().equals(node.getDatanodeUuid())))
              .toList();
      DatanodeInfo target = free.get(random.nextInt(free.size()));
      ExtendedBlock block =
          StripedBlockUtil.constructInternalBlock(
              located.get(move.getKey()).getBlock(),
              POLICY.cellBytes(),
              POLICY.dataUnits(),
              move.getValue());
      assertThat(
              DFSTestUtil.replaceBlock(
                  block,
                  cluster.descriptor(from),
                  cluster.descriptor(from),
                  target,
                  StorageType.DISK,
                  DataTransferProtos.Status.SUCCESS))
          .isTrue();
      landed.add(() -> !cluster.dataNode(from).getFSDataset().contains(block));
    }
    for (Callable<Boolean> each : landed) {
      Await.until("the source has deleted its copy", each);
    }
    awaitOneCopyOfEachBlock();
  }

  private void awaitOneCopyOfEachBlock() throws Exception {
    Await.until(
        "the NameNode lists each block once",
        () -> {
          layout = cluster.file(FILE);
          return layout.groups().stream().allMatch(group -> group.blocks().size() == group.width());
        });
  }
}
