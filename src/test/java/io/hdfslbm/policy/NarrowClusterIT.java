package io.hdfslbm.policy;

import static io.hdfslbm.testing.Clusters.MIB;
import static io.hdfslbm.testing.Clusters.RS_6_3;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.hdfslbm.policy.ProfileState.Kind;
import io.hdfslbm.testing.AuditLines;
import io.hdfslbm.testing.Await;
import io.hdfslbm.testing.LiveCluster;
import io.hdfslbm.testing.Writes;
import java.io.OutputStream;
import java.nio.file.Path;
import java.security.PrivilegedExceptionAction;
import java.util.Set;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.permission.FsPermission;
import org.apache.hadoop.security.UserGroupInformation;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Exactly 9 DataNodes, where no full stripe can move and only placement can help. */
@Tag("slow")
class NarrowClusterIT {
  private static LiveCluster cluster;
  private static Set<String> hot;

  @BeforeAll
  static void start(@TempDir Path folder) throws Exception {
    cluster = new LiveCluster(Placements.configuration(), 9, 3);
    hot = Placements.heat(cluster, 2, folder);
  }

  @AfterAll
  static void stop() {
    cluster.close();
  }

  @Test
  void theHotNodesAreSparedEvenWhenTheWriterMayNotReadTheProfile() throws Exception {
    cluster.fs().mkdirs(LiveCluster.path("/table/day=2"));
    cluster.fs().setOwner(LiveCluster.path("/table/day=2"), "etl", null);
    cluster.fs().setErasureCodingPolicy(LiveCluster.path("/table/day=2"), RS_6_3.name());
    // As after a restart: the new policy loads the profile on behalf of an ordinary user's write.
    cluster
        .hadoop()
        .getNamesystem()
        .getBlockManager()
        .refreshBlockPlacementPolicy(cluster.hadoop().getConfiguration(0));
    FileSystem asUser =
        UserGroupInformation.createRemoteUser("etl")
            .doAs(
                (PrivilegedExceptionAction<FileSystem>)
                    () -> FileSystem.get(cluster.fs().getConf()));

    for (int i = 0; i < 4; i++) {
      String file = "/table/day=2/part-" + i;
      Writes.withoutRebuilds(
          cluster.hadoop(),
          file,
          () -> {
            try (OutputStream out = asUser.create(LiveCluster.path(file))) {
              out.write(LiveCluster.content(file, 6 * MIB));
            }
          });
      if (i == 0) {
        Await.until(
            "the profile has been looked at",
            () -> !Kind.NOT_LOADED.name().equals(Placements.metric("ProfileState")));
      } else {
        assertThat(Placements.metric("ProfileState")).isEqualTo(Kind.USABLE.name());
        assertThat(cluster.holder(file, 0)).isNotIn(hot);
      }
    }
  }

  @Test
  void aRoundPublishesTooAndLeavesNoDraft(@TempDir Path folder) throws Exception {
    org.apache.hadoop.fs.Path profile = LiveCluster.path("/system/lbm/profile.json");
    long before = cluster.fs().getFileStatus(profile).getModificationTime();
    Path log = new AuditLines().open("/table/day=1/part-0").writeTo(folder.resolve("log"));

    JsonNode round =
        cluster
            .run(
                "run",
                "--audit-log",
                log,
                "--profile-path",
                "/system/lbm/other.json",
                "--format",
                "json")
            .assertOk()
            .json();

    assertThat(round.get("profile").asText()).isEqualTo("/system/lbm/other.json");
    assertThat(cluster.fs().listStatus(profile.getParent()))
        .extracting(file -> file.getPath().getName())
        .containsExactly("counters.json.gz", "journal", "lock", "other.json", "profile.json");
    assertThat(cluster.fs().getFileStatus(profile))
        .returns(before, FileStatus::getModificationTime)
        .returns(new FsPermission((short) 0600), FileStatus::getPermission);
  }
}
