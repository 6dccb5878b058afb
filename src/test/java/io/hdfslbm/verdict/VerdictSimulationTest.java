package io.hdfslbm.verdict;

import static io.hdfslbm.testing.Clusters.RS_3_2;
import static io.hdfslbm.testing.Clusters.RS_6_3;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Multiset;
import com.google.common.collect.TreeMultiset;
import io.hdfslbm.Progress;
import io.hdfslbm.Stop;
import io.hdfslbm.cluster.Cluster;
import io.hdfslbm.cluster.EcPolicy;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.config.Settings;
import io.hdfslbm.journal.Verdict;
import io.hdfslbm.move.ManagedCluster;
import io.hdfslbm.plan.Plan;
import io.hdfslbm.reads.Demand;
import io.hdfslbm.round.Rounds;
import io.hdfslbm.sampling.CounterSource;
import io.hdfslbm.state.StateStore;
import io.hdfslbm.testing.Clusters;
import io.hdfslbm.testing.FakeCluster;
import io.hdfslbm.testing.FakeStateStore;
import io.hdfslbm.testing.FakeTraffic;
import io.hdfslbm.testing.FakeTraffic.Habit;
import io.hdfslbm.testing.ManualClock;
import io.hdfslbm.testing.Planning;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/**
 * Rounds of one to ten moves on 10 to 40 nodes, judged within three minutes. The load of each file
 * drifts by about 10% a minute, and that of all by up to 10% more. In a third of the rounds it
 * doubles, in half of those at the very moment of the moves. In a sixth, that of one of the three
 * hottest files doubles then.
 */
@Tag("long")
class VerdictSimulationTest {
  private static final int ROUND_AT = 70;

  private enum Witness {
    OPENS,
    TRACE,
    COUNTERS_ALONE
  }

  private static final class Trial {
    final Random random;
    final ManualClock clock = new ManualClock(Instant.parse("2026-01-01T12:00:00Z"));
    final FakeStateStore state = new FakeStateStore(clock);
    final Map<String, Double> rates = new HashMap<>();
    final EcPolicy policy;
    final FakeTraffic traffic;
    final CounterSource counters;
    final Rounds rounds;
    final Plan plan;

    Trial(int seed, Habit habit) throws IOException {
      random = new Random(new SplittableRandom(seed).nextLong());
      policy = random.nextBoolean() ? RS_3_2 : RS_6_3;
      int nodes = 10 + random.nextInt(31);
      HdfsFile[] files = new HdfsFile[10 + random.nextInt(30)];
      Arrays.setAll(
          files,
          i ->
              Clusters.file(
                  "/f" + i, Clusters.randomGroups(-16L * (i + 1), 1, policy, nodes, random)));
      FakeCluster cluster = new FakeCluster(clock, Clusters.nodes(nodes, 1), files);
      traffic = new FakeTraffic(cluster, clock, random);
      boolean wholeStripes = habit == Habit.OPENS && random.nextBoolean();
      double trend = 0.2 * random.nextDouble() - 0.1;
      int doubling =
          random.nextInt(3) > 0
              ? Integer.MAX_VALUE
              : random.nextBoolean() ? ROUND_AT : random.nextInt(2 * ROUND_AT);
      int fashion = random.nextInt(6) == 0 ? random.nextInt(3) : -1;
      for (int i = 0; i < files.length; i++) {
        double rate = (wholeStripes ? 6.0 : 20.0) / (i + 1);
        int doubles = i == fashion ? Math.min(doubling, ROUND_AT) : doubling;
        double[] walk = new double[5 * ROUND_AT];
        Arrays.setAll(
            walk,
            at ->
                at == 0
                    ? 0
                    : walk[at - 1] + trend / 60 + 0.1 / Math.sqrt(60) * random.nextGaussian());
        rates.put(files[i].path(), rate * Math.exp(walk[ROUND_AT]));
        traffic.add(
            files[i].path(),
            habit,
            wholeStripes,
            at -> rate * Math.exp(walk[at]) * (at >= doubles ? 2 : 1));
      }
      RunContext context =
          clock.context(
              Settings.defaults()
                  .with(Keys.ALGORITHM, "lbm")
                  .with(Keys.CLIENTS_REFRESH, "1s")
                  .with(Keys.MAX_MOVES, "" + (1 + random.nextInt(10))),
              Progress.NONE,
              new Stop());
      counters = traffic.counters(state, context);
      rounds = Rounds.of(ManagedCluster.of(cluster, state, context), cluster, counters);
      sampleFor(ROUND_AT);
      Demand demand = traffic.demand(true);
      plan =
          Planning.with(context.settings(), clock)
              .plan(Cluster.of(null, cluster.nodes(), List.of(files)), demand)
              .plan();
    }

    /** The share by which the cluster's load rises if every stream decodes the moved blocks. */
    double mostHarm() {
      int k = policy.dataUnits();
      return plan.moves().stream().mapToDouble(move -> rates.get(move.path()) * (k - 1) / k).sum()
          / rates.values().stream().mapToDouble(rate -> rate).sum();
    }

    Verdict verdict(Witness witness) throws IOException {
      rounds.runner().apply(plan, false);
      Verdict verdict = Verdict.UNKNOWN;
      for (int look = 0; look < 5 && verdict == Verdict.UNKNOWN; look++) {
        sampleFor(look == 0 ? 50 : 30);
        try (StateStore.Lease lock = rounds.cluster().state().lock()) {
          verdict =
              rounds
                  .meter()
                  .judgeLast(
                      1,
                      witness == Witness.COUNTERS_ALONE
                          ? Optional.empty()
                          : Optional.of(() -> traffic.demand(witness == Witness.TRACE)),
                      lock)
                  .get(0)
                  .verdict();
        }
      }
      return verdict;
    }

    private void sampleFor(int seconds) {
      for (int passed = 0; passed < seconds; passed += 10) {
        counters.read();
        clock.advance(Duration.ofMillis(10_500));
      }
    }
  }

  @Test
  void atMostOneInAHundredHarmlessRoundsIsSaidToHurt() {
    Multiset<String> verdicts =
        tally(
            1000,
            seed -> {
              Witness witness = Witness.values()[seed % 3];
              Trial trial =
                  new Trial(
                      seed,
                      witness == Witness.OPENS
                              || (witness == Witness.COUNTERS_ALONE && seed % 2 == 0)
                          ? Habit.OPENS
                          : Habit.REFRESHES);
              return trial.plan.moves().isEmpty() ? null : witness + " " + trial.verdict(witness);
            });

    assertThat(count(verdicts, "hurt")).as("%s", verdicts).isLessThanOrEqualTo(10);
    assertThat(count(verdicts, "helped")).as("%s", verdicts).isGreaterThan(300);
  }

  @Test
  void nearlyEveryRoundThatAddsAQuarterToTheLoadIsSaidToHurt() {
    Multiset<String> verdicts =
        tally(
            500,
            seed -> {
              Trial trial = new Trial(seed, Habit.STAYS_OPEN);
              trial.traffic.decodingShare = 0.25 / trial.mostHarm();
              return trial.mostHarm() < 0.25 ? null : trial.verdict(Witness.TRACE).toString();
            });

    assertThat(count(verdicts, "hurt")).as("%s", verdicts).isGreaterThanOrEqualTo(475);
    assertThat(count(verdicts, "helped")).as("%s", verdicts).isZero();
  }

  @Test
  void withoutATraceSuchARoundMayStayUnknownButIsSeldomSaidToHelp() {
    Multiset<String> verdicts =
        tally(
            200,
            seed -> {
              Trial trial = new Trial(seed, Habit.STAYS_OPEN);
              trial.traffic.decodingShare = 0.25 / trial.mostHarm();
              return trial.mostHarm() < 0.25
                  ? null
                  : trial.verdict(Witness.COUNTERS_ALONE).toString();
            });

    assertThat(count(verdicts, "helped")).as("%s", verdicts).isLessThanOrEqualTo(10);
  }

  private interface Run {
    /** Null if the seed gives no such round. */
    String verdictOf(int seed) throws IOException;
  }

  private static Multiset<String> tally(int rounds, Run run) {
    Multiset<String> verdicts = TreeMultiset.create();
    for (int seed = 0; verdicts.size() < rounds; seed++) {
      try {
        Optional.ofNullable(run.verdictOf(seed)).ifPresent(verdicts::add);
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
    System.out.println("verdicts: " + verdicts);
    return verdicts;
  }

  private static long count(Multiset<String> verdicts, String verdict) {
    return verdicts.stream().filter(each -> each.endsWith(verdict)).count();
  }
}
