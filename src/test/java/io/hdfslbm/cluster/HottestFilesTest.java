package io.hdfslbm.cluster;

import static io.hdfslbm.testing.Clusters.XOR_2_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.hdfslbm.load.Workload;
import io.hdfslbm.reads.Demand;
import io.hdfslbm.reads.ReadCounts;
import io.hdfslbm.testing.Clusters;
import io.hdfslbm.testing.Planning;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class HottestFilesTest {
  @Property(tries = 50, seed = "13")
  void aSnapshotKeepsTheMostReadFilesThatFitAndCountsTheRestAsLeftOut(@ForAll long seed)
      throws IOException {
    Random random = new Random(seed);
    List<Integer> reads =
        IntStream.rangeClosed(1, 30).boxed().collect(Collectors.toCollection(ArrayList::new));
    Collections.shuffle(reads, random);
    HdfsFile[] files =
        IntStream.range(0, 30)
            .mapToObj(
                i -> Clusters.file("/f" + i, Clusters.randomGroups(10L * i, 2, XOR_2_1, 6, random)))
            .toArray(HdfsFile[]::new);
    Demand demand =
        Clusters.demand(
            IntStream.range(0, 30)
                .boxed()
                .collect(Collectors.toMap(i -> "/f" + i, i -> new long[] {reads.get(i)})));
    Path snapshot = Files.createTempFile("snapshot", ".json");
    try {
      SnapshotFile.write(snapshot, Clusters.cluster(Clusters.nodes(6, 1), files));
      String coldest = "/f" + reads.indexOf(1);

      // A file counts as its six blocks and four more.
      Cluster cluster =
          SnapshotFile.read(snapshot, 109, new ReadCounts(demand, List.of(coldest))::of);

      Workload workload = Planning.workloadOf(cluster, demand);
      assertThat(workload.files())
          .extracting(file -> (int) file.reads())
          .containsExactlyInAnyOrder(1, 22, 23, 24, 25, 26, 27, 28, 29, 30);
      assertThat(workload.readsLeftOut()).isEqualTo(IntStream.rangeClosed(2, 21).sum());
      assertThat(workload.goneFiles()).isZero();
    } finally {
      Files.delete(snapshot);
    }
  }
}
