package io.hdfslbm.policy;

import static io.hdfslbm.testing.Clusters.MIB;
import static io.hdfslbm.testing.Clusters.RS_6_3;
import static org.assertj.core.api.Assertions.assertThat;

import io.hdfslbm.config.Keys;
import io.hdfslbm.testing.AuditLines;
import io.hdfslbm.testing.LiveCluster;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Each of nine DataNodes is drawn for every group, and a small file has blocks on four. */
@Tag("slow")
class SlowNodeIT {
  private static final int FILES = 135;

  @Test
  void aSlowNodeStoresItsShareOfSmallFilesThoughTheProfileShowsFullStripes(@TempDir Path folder)
      throws Exception {
    Configuration conf = Placements.configuration();
    conf.set(Keys.PROFILE_REFRESH.key(), "100ms");
    try (LiveCluster cluster = new LiveCluster(conf, 9, 3)) {
      cluster.writeAnywhere("/table/full", RS_6_3, 6 * MIB);
      String slow = cluster.holder("/table/full", 0);
      cluster
          .run(
              "run",
              "--publish-only",
              "--audit-log",
              new AuditLines().open("/table/full", 50).writeTo(folder.resolve("log")),
              "--node-speeds",
              Files.writeString(folder.resolve("speeds"), slow + " 0.25\n"))
          .assertOk();
      Placements.awaitUsableProfile(cluster.hadoop().getNamesystem());
      int before = cluster.descriptor(slow).numBlocks();

      for (int i = 0; i < FILES; i++) {
        cluster.writeAnywhere("/table/small-" + i, RS_6_3, 1000);
      }

      assertThat((cluster.descriptor(slow).numBlocks() - before) / (FILES * 4.0 / 9))
          .isBetween(0.8, 1.35);
    }
  }
}
