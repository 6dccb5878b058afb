package io.hdfslbm.plan;

import static io.hdfslbm.testing.Clusters.XOR_2_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.google.common.collect.Iterables;
import io.hdfslbm.AbortCheck;
import io.hdfslbm.cluster.EcPolicy;
import io.hdfslbm.config.Settings;
import io.hdfslbm.planner.Planner;
import io.hdfslbm.testing.BusyCluster;
import io.hdfslbm.testing.Clusters;
import io.hdfslbm.testing.FakeTraffic.Habit;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each cause keeps the first of ten nodes 90% busy. Its remedy is named, and then tried. */
class RemediesTest {
  private static final double READS = 0.9 * 1000 / 15;

  private final BusyCluster busy = new BusyCluster(10, new Random(1));

  @Test
  void blocksThatMayMoveAreForARound() throws IOException {
    readOnFirstNode(20);

    Remedy remedy = best();
    busy.rounds().runner().run(() -> busy.traffic.demand(false));

    assertThat(remedy.cause()).isEqualTo(Remedy.Cause.MOVABLE);
    assertThat(remedy.advice()).contains("hdfs-lbm run");
    assertThat(waitOnFirstNode()).isCloseTo(remedy.waitMillis(), within(5.0));
  }

  @ParameterizedTest
  @CsvSource({
    "exclude-path, /f*, --exclude-path",
    "exclude, dn00, --exclude",
    "include, dn00, --include"
  })
  void aRuleThatHoldsThemBackSaysHowToLiftIt(String setting, String value, String flag)
      throws IOException {
    readOnFirstNode(20);
    busy.settings = new Settings(Map.of("dfs.lbm." + setting, value));

    Remedy remedy = best();

    assertThat(remedy.cause()).isEqualTo(Remedy.Cause.HELD_BACK);
    assertThat(remedy.advice()).contains(flag, "Then run a round");
    assertThat(remedy.waitMillis()).isLessThan(2);
  }

  @Test
  void oneFileThatNoNodeCouldServeIsToBeCopied() throws IOException {
    readOnFirstNode(1);

    Remedy remedy = best();

    assertThat(remedy.cause()).isEqualTo(Remedy.Cause.TOO_HOT);
    assertThat(remedy.advice()).contains("-D dfs.replication=4 -cp /f1 ");
    assertThat(busy.rounds().runner().run(() -> busy.traffic.demand(false)).outcomes().done())
        .isEmpty();
  }

  @Test
  void replicatedFilesNeedMoreCopiesAndTheirNamesAreSafeInAShell() throws IOException {
    String path = "/it's $(hot)";
    busy.cluster.add(
        Clusters.file(path, Clusters.group(16, EcPolicy.REPLICATION, Clusters.MIB, 0)));
    busy.traffic.add(path, Habit.OPENS, false, at -> READS);
    busy.pass(600);

    Remedy remedy = best();

    assertThat(remedy.cause()).isEqualTo(Remedy.Cause.REPLICATED);
    assertThat(remedy.advice()).contains("hdfs dfs -setrep 4 '/it'\\''s $(hot)'");
    assertThat(remedy.waitMillis()).isCloseTo(15 * 0.225 / 2 / 0.775, within(0.3));
  }

  @Test
  void readsThatNoOpenExplainsNeedMoreEvidence() throws IOException {
    busy.traffic.add(busy.write(XOR_2_1, 0, 1), Habit.STAYS_OPEN, false, at -> READS);
    busy.traffic.add(busy.write(XOR_2_1, 2, 1), Habit.OPENS, false, at -> 1);
    busy.pass(600);

    assertThat(best().cause()).isEqualTo(Remedy.Cause.UNKNOWN_FILES);
  }

  @Test
  void aFullClusterIsToldHowMuchLessToRead() throws IOException {
    AtomicInteger percent = new AtomicInteger(100);
    for (int node = 0; node < 10; node++) {
      busy.traffic.add(
          busy.write(XOR_2_1, node, (node + 1) % 10),
          Habit.OPENS,
          false,
          at -> READS * percent.get() / 100);
    }
    busy.pass(600);

    Remedy remedy = best();
    Matcher fewer = Pattern.compile("(\\d+)% fewer reads").matcher(remedy.advice());
    assertThat(fewer.find()).as(remedy.advice()).isTrue();
    percent.addAndGet(-Integer.parseInt(fewer.group(1)));

    assertThat(remedy.cause()).isEqualTo(Remedy.Cause.FULL);
    assertThat(waitOnFirstNode()).isCloseTo(remedy.waitMillis(), withinPercentage(25));
  }

  @Test
  void whereNobodyWaitsThereIsNoAdvice() throws IOException {
    busy.traffic.add(busy.write(XOR_2_1, 0, 1), Habit.OPENS, false, at -> READS / 3);
    busy.pass(600);

    assertThat(remedies()).isEmpty();
  }

  private void readOnFirstNode(int files) {
    for (int file = 0; file < files; file++) {
      busy.traffic.add(busy.write(XOR_2_1, 0, 1), Habit.OPENS, false, at -> READS / files);
    }
    busy.pass(600);
  }

  private double waitOnFirstNode() {
    busy.pass(10);
    busy.traffic.disks.clear();
    busy.pass(300);
    return busy.traffic.disks.waited.get("dn00") / busy.traffic.disks.misses.count("dn00");
  }

  private Remedy best() throws IOException {
    return Iterables.getOnlyElement(remedies()).remedies().get(0);
  }

  private List<Remedy.ForQueue> remedies() throws IOException {
    return new Planner(
            busy.rounds().survey().lookUp(busy.traffic.demand(false)),
            busy.context(),
            AbortCheck.NEVER)
        .explainNode("dn00")
        .remedies();
  }
}
