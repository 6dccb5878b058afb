package io.hdfslbm.planner;

import static io.hdfslbm.testing.Clusters.MIB;
import static io.hdfslbm.testing.Clusters.XOR_2_1;
import static io.hdfslbm.testing.Clusters.file;
import static io.hdfslbm.testing.Clusters.group;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.hdfslbm.cluster.Cluster;
import io.hdfslbm.cluster.EcPolicy;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.lbm.Blocks;
import io.hdfslbm.load.Misses;
import io.hdfslbm.load.ReadCost;
import io.hdfslbm.load.Workload;
import io.hdfslbm.plan.Plan;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.profile.LoadProfile;
import io.hdfslbm.profile.ProfileFile;
import io.hdfslbm.reads.Demand;
import io.hdfslbm.testing.Clusters;
import io.hdfslbm.testing.Planning;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class LoadProfileBuilderTest {
  private static final ReadCost COST = new ReadCost(128 * MIB, 0, 0, false);

  @Test
  void showsLoadOverTimeAsItIsAfterTheMovesThatWereDone() {
    Cluster cluster =
        Clusters.cluster(
            Clusters.nodes(4, 1),
            file("/w/day/a", group(1, XOR_2_1, MIB, 0, 1)),
            file("/w/night/x/b", group(2, XOR_2_1, 2 * MIB, 0, 1, 2)),
            file("/replicated/c", group(3, EcPolicy.REPLICATION, MIB, 2)));
    Demand demand =
        Clusters.demand(
            Map.of(
                "/w/day/a",
                new long[] {4, 0},
                "/w/night/x/b",
                new long[] {0, 2},
                "/replicated/c",
                new long[] {1, 1}));

    LoadProfile profile =
        profileOf(
            cluster.nodes(),
            new Plan(
                    null,
                    List.of(new PlannedMove("/w/night/x/b", 0, 2, 0, "dn00", null, "dn03", MIB, 1)))
                .appliedTo(Planning.workloadOf(cluster, demand), cluster.nodes()));

    assertThat(profile.nodes().values())
        .containsExactly(
            new float[] {4, 0}, new float[] {0, 2}, new float[] {1, 1}, new float[] {0, 2});
    assertThat(profile.folders()).containsOnlyKeys("/", "/w/day", "/w/night");
    assertThat(profile.folders().get("/w/night").byBucket()).containsExactly(0, 4);
    assertThat(profile.folders().get("/").byIndex()).startsWith(3, 1, 0);
    assertThat(profile.folders().get("/").groupLoad()).isEqualTo(2);
  }

  @Test
  void staysSmallAndEvenHoweverLargeTheCluster() throws IOException {
    long[] steady = new long[100];
    Arrays.fill(steady, 3);
    HdfsFile[] files =
        IntStream.range(0, 21_000)
            .mapToObj(
                i ->
                    file(
                        "/" + "long".repeat(250) + i + "/f",
                        group(i, EcPolicy.named("XOR-2-1-1024k").orElseThrow(), 12_345, i, 0)))
            .toArray(HdfsFile[]::new);
    Cluster cluster = Clusters.cluster(Clusters.nodes(files.length, 50), files);
    Demand demand =
        Clusters.demand(
            Arrays.stream(files).collect(Collectors.toMap(HdfsFile::path, each -> steady)));

    LoadProfile profile = profileOf(cluster.nodes(), Planning.workloadOf(cluster, demand));

    assertThat(ProfileFile.toBytes(profile).length).isLessThan(ProfileFile.MAX_BYTES / 2);
    assertThat(profile.folders()).hasSize(LoadProfile.MAX_FOLDERS);
    assertThat(profile.nodes()).hasSize(LoadProfile.MAX_NODES);
    assertThat(profile.nodes().values().iterator().next())
        .containsOnly(new float[] {3f * 12_345 / MIB}, within(1e-6f));
  }

  private static LoadProfile profileOf(Nodes nodes, Workload workload) {
    return LoadProfileBuilder.profile(
        new Blocks(nodes, workload, COST, Misses.ALL), workload.window().slots());
  }
}
