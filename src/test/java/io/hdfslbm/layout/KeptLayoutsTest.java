package io.hdfslbm.layout;

import static io.hdfslbm.testing.Clusters.MIB;
import static io.hdfslbm.testing.Clusters.XOR_2_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.load.Series;
import io.hdfslbm.reads.FileReads;
import io.hdfslbm.testing.Clusters;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class KeptLayoutsTest {
  private static final int FILES = 240;

  private final KeptLayouts kept = new KeptLayouts(Duration.ofHours(1));
  private final List<NodeInfo> nodes = Clusters.nodes(8, 1);
  private final Map<String, FileReads> read = new LinkedHashMap<>();
  private Instant now = Instant.EPOCH;
  private int holder;

  @BeforeEach
  void firstRound() {
    IntStream.range(0, FILES)
        .forEach(i -> read.put("/f" + i, new FileReads("/f" + i, null, Series.of(1), false, 0)));
    assertThat(round(Duration.ZERO)).hasSize(FILES);
  }

  @Test
  void looksEveryFileUpAgainOnceADay() {
    List<String> all = new ArrayList<>();
    for (int hour = 0; hour < 24; hour++) {
      all.addAll(round(Duration.ofHours(1)));
    }

    assertThat(all).containsExactlyElementsOf(read.keySet());
  }

  @Test
  void forgetsANameThatTheLogShowsToBeAnotherFile() {
    read.put("/f7", new FileReads("/f7", null, Series.of(1), false, 1));

    assertThat(round(Duration.ZERO)).containsExactly("/f7");
  }

  @Test
  void forgetsFilesOnANodeThatIsLeaving() {
    nodes.set(0, Clusters.withState(nodes.get(0), NodeInfo.State.DECOMMISSIONING));

    assertThat(round(Duration.ZERO)).hasSize(FILES);
  }

  @Test
  void forgetsAllOnceThoseLookedUpAgainHaveChanged() {
    holder = 5;

    assertThat(round(Duration.ofHours(1))).hasSize(FILES / 24 + FILES);
  }

  /** Returns the names that had to be looked up. */
  private List<String> round(Duration later) {
    now = now.plus(later);
    kept.expire(read, Nodes.of(nodes), now);
    List<String> unknown = new ArrayList<>();
    do {
      for (String name : read.keySet().stream().filter(each -> !kept.knows(each)).toList()) {
        unknown.add(name);
        kept.keep(
            name,
            read.get(name),
            Optional.of(Clusters.file(name, Clusters.group(1, XOR_2_1, MIB, holder, 1))));
      }
    } while (kept.forgetAllIfOutdated());
    return unknown;
  }
}
