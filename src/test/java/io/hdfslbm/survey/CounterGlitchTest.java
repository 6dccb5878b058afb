package io.hdfslbm.survey;

import static io.hdfslbm.testing.Clusters.MIB;
import static io.hdfslbm.testing.Clusters.XOR_2_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.config.Settings;
import io.hdfslbm.counters.Counters;
import io.hdfslbm.counters.Sample;
import io.hdfslbm.counters.SpeedEstimate;
import io.hdfslbm.evidence.Sources;
import io.hdfslbm.load.Series;
import io.hdfslbm.load.Window;
import io.hdfslbm.plan.Proposal;
import io.hdfslbm.planner.PlanningInput;
import io.hdfslbm.reads.Demand;
import io.hdfslbm.reads.FileReads;
import io.hdfslbm.rule.HistoryLimits;
import io.hdfslbm.testing.Clusters;
import io.hdfslbm.testing.Planning;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

/** An even cluster, on which the true counters lead to no move. */
class CounterGlitchTest {
  private enum Glitch {
    NONE,
    ZERO,
    SPIKE,
    DIP,
    GAP,
    RESTART,
    FROZEN,
    FROZEN_AND_THAWED,
    NO_TIME,
    ONLY_TIME
  }

  @Property(tries = 400, seed = "21")
  void noSingleGlitchCausesAMove(@ForAll long seed) {
    Random random = new Random(new SplittableRandom(seed).nextLong());
    int nodes = 8 + random.nextInt(12);
    int steps = 6 + random.nextInt(40);
    Glitch glitch = Glitch.values()[random.nextInt(Glitch.values().length)];
    int at = random.nextInt(steps + 1);
    int until = at + 1 + random.nextInt(steps);
    double spike = Math.exp(10 * random.nextDouble());
    HdfsFile[] files = new HdfsFile[10 * nodes];
    Arrays.setAll(
        files,
        i -> Clusters.file("/f" + i, Clusters.group(i, XOR_2_1, MIB, i % nodes, (i + 1) % nodes)));
    long[][] opens = new long[files.length][steps];
    Arrays.stream(opens).forEach(series -> Arrays.setAll(series, step -> 18 + random.nextInt(5)));
    List<Sample> samples = new ArrayList<>();
    for (int node = 0; node < nodes; node++) {
      long[] totals = new long[steps + 1];
      totals[0] = 1_000_000;
      for (int step = 0; step < steps; step++) {
        totals[step + 1] = totals[step];
        for (int file = node; file < files.length; file += nodes) {
          totals[step + 1] += opens[file][step];
        }
      }
      for (int step = 0; step <= steps; step++) {
        boolean during = step >= at && step < until;
        long reads =
            switch (node == 0 ? glitch : Glitch.NONE) {
              case ZERO -> step == at ? 0 : totals[step];
              case SPIKE -> totals[step] + (step == at ? (long) (100 * spike) : 0);
              case DIP -> Math.max(0, totals[step] - (step == at ? (long) (100 * spike) : 0));
              case RESTART -> totals[step] - (step >= at ? totals[at] : 0);
              case FROZEN -> totals[Math.min(step, at)];
              case FROZEN_AND_THAWED -> totals[during ? at : step];
              default -> totals[step];
            };
        boolean timed =
            glitch == Glitch.ONLY_TIME
                ? node == 0
                : !(glitch == Glitch.NO_TIME && node == 0 && during);
        if (!(glitch == Glitch.GAP && node == 0 && during)) {
          samples.add(
              new Sample(
                  Clusters.id(node),
                  60_000L * step,
                  reads,
                  reads * MIB,
                  17 * reads,
                  timed ? 20 * reads : 0,
                  0,
                  0,
                  0,
                  0,
                  0,
                  List.of()));
        }
      }
    }
    RunContext context = Clusters.context(Settings.defaults());
    Demand demand =
        Demand.ofOpens(
            new Window(Instant.EPOCH, Duration.ofMinutes(1), steps),
            IntStream.range(0, files.length)
                .mapToObj(i -> new FileReads("/f" + i, null, Series.of(opens[i]), false, 0))
                .toList(),
            0);

    Proposal proposal =
        Planning.planOf(
            PlanningInput.of(
                Clusters.cluster(Clusters.nodes(nodes, 1), files),
                demand,
                Sources.ofWindow(Counters.of(samples, SpeedEstimate.EQUAL), List.of(), context),
                HistoryLimits.NONE,
                context),
            context.settings());

    assertThat(proposal.plan().moves())
        .as("%s from %d to %d of %d, by %.0f", glitch, at, until, steps, spike)
        .isEmpty();
  }
}
