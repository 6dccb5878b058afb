package io.hdfslbm.evidence;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.cluster.Volume;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.Settings;
import io.hdfslbm.counters.SpeedEstimate;
import io.hdfslbm.testing.Clusters;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DiskSpeedsTest {
  private static final Nodes NODES =
      Nodes.of(Clusters.nodes(2, 1))
          .with(
              node ->
                  Clusters.withDisks(node, 3)
                      .withEachVolume(
                          disk ->
                              new Volume(
                                  disk.id(),
                                  disk.type(),
                                  disk.capacity(),
                                  disk.used(),
                                  disk.path() + "/dfs/dn",
                                  1)));

  @TempDir Path folder;
  private final List<String> said = new ArrayList<>();

  @ParameterizedTest
  @ValueSource(
      strings = {
        " /data/2/dfs/dn",
        ":/data/2/dfs/dn/",
        " /data/2",
        " [DISK]/data/2/dfs/dn",
        " file:///data/2/dfs/dn",
        ",[SSD]file:/data/2/dfs/dn"
      })
  void aDiskGoesByItsFolderInAnyOfHadoopsFormsOrByItsMountPoint(String disk) throws IOException {
    assertThat(speedsAfter("host0" + disk + " 0.25")).containsExactly(1.0, 1.0, 0.25);
    assertThat(said).isEmpty();
  }

  @Test
  void theMostExactFolderWins() throws IOException {
    assertThat(speedsAfter("host0 /data 0.5\nhost0 /data/1 0.25")).containsExactly(0.5, 0.25, 0.5);
  }

  @Test
  void aFolderThatTheNodeLacksIsNamedWithThoseThatItHas() throws IOException {
    assertThat(speedsAfter("host0 /dev/sdd 0.25")).containsOnly(1.0);
    assertThat(said)
        .singleElement()
        .asString()
        .contains("/dev/sdd", "host0:9866 has no such folder", "/data/0/dfs/dn, /data/1/dfs/dn");
  }

  @Test
  void aSpeedInSomeUnitIsRefusedUnlessEveryDiskHasOne() throws IOException {
    assertThatThrownBy(() -> speedsAfter("host0 /data/1 45"))
        .hasMessageContaining("speeds are relative to 1");
    assertThat(speedsAfter("host0 /data 45\nhost1 /data 180")).containsOnly(45.0);
  }

  private List<Double> speedsAfter(String lines) throws IOException {
    Settings settings =
        Settings.defaults()
            .with(Keys.NODE_SPEEDS, Files.writeString(folder.resolve("speeds"), lines).toString());
    return NodeSpeeds.of(NODES, SpeedEstimate.EQUAL, Clusters.context(settings).with(said::add))
        .get("dn00")
        .volumes()
        .stream()
        .map(Volume::speed)
        .toList();
  }
}
