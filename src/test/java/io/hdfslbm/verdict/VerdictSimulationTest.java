package io.hdfslbm.verdict;

import static io.hdfslbm.testing.Clusters.RS_3_2;
import static io.hdfslbm.testing.Clusters.RS_6_3;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Iterables;
import com.google.common.collect.Maps;
import com.google.common.collect.Multiset;
import com.google.common.collect.TreeMultiset;
import io.hdfslbm.cluster.EcPolicy;
import io.hdfslbm.config.Keys;
import io.hdfslbm.journal.Verdict;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.testing.BusyCluster;
import io.hdfslbm.testing.FakeDisks;
import io.hdfslbm.testing.FakeTraffic;
import io.hdfslbm.testing.Planning;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Rounds on 10 to 60 nodes, whose jobs start and end at random and whose files drift in popularity.
 * The truth is what the same reads wait in a second set of queues, from which no block has moved.
 */
@Tag("long")
class VerdictSimulationTest {
  private static final int ROUND_AT = 180;
  private static final int LONGEST = 1200;
  private static final int[] LOOKS = {50, 30, 50, 80, 130};

  private static final class Trial {
    final Random random;
    final BusyCluster busy;
    final int nodes;
    final EcPolicy policy;
    final List<String> files = new ArrayList<>();
    List<PlannedMove> made = List.of();

    /** Each job reads a few files that have a block on one node, which it keeps up to 90% busy. */
    Trial(int seed, FakeTraffic.Habit ofSome) {
      random = new Random(new SplittableRandom(seed).nextLong());
      nodes = 10 + random.nextInt(51);
      policy = random.nextBoolean() ? RS_3_2 : RS_6_3;
      busy = new BusyCluster(nodes, random);
      busy.traffic.missMillis = node -> 45;
      busy.traffic.cachedBlocks = random.nextInt(3);
      busy.settings = busy.settings.with(Keys.WINDOW, "30m");
      for (int job = 0; job < 6; job++) {
        int node = job < 2 ? 0 : random.nextInt(nodes);
        IntPredicate runs = runs(job < 2 ? 0.9 : 0.5);
        double rate =
            (job < 2 ? 0.3 + 0.2 * random.nextDouble() : 0.4 * random.nextDouble()) * 1000 / 45;
        for (int file = 0; file < 8; file++) {
          double[] walk = new double[LONGEST];
          Arrays.setAll(
              walk, at -> at == 0 ? 0 : walk[at - 1] + 0.1 / Math.sqrt(60) * random.nextGaussian());
          files.add(write(node, 1 + random.nextInt(3)));
          busy.traffic.add(
              Iterables.getLast(files),
              job >= 4 ? ofSome : FakeTraffic.Habit.OPENS,
              ofSome != FakeTraffic.Habit.STAYS_OPEN,
              at -> runs.test(at) ? rate / 8 * Math.exp(walk[Math.min(at, LONGEST - 1)]) : 0);
        }
      }
      busy.pass(ROUND_AT);
    }

    /** It starts or ends about every five minutes. */
    private IntPredicate runs(double atFirst) {
      boolean[] runs = new boolean[LONGEST];
      runs[0] = random.nextDouble() < atFirst;
      IntStream.range(1, LONGEST)
          .forEach(at -> runs[at] = runs[at - 1] ^ (random.nextInt(300) == 0));
      return at -> runs[Math.min(at, LONGEST - 1)];
    }

    private String write(int first, int cells) {
      return busy.write(
          policy,
          IntStream.concat(IntStream.of(first), random.ints(0, nodes))
              .distinct()
              .limit((long) cells + policy.parityUnits())
              .toArray());
    }

    void plan() throws IOException {
      made = busy.rounds().runner().run(() -> busy.traffic.demand(false)).outcomes().done();
    }

    /** Up to ten blocks, of files that may be read or not, go anywhere. */
    void moveAtRandom() throws IOException {
      made =
          busy.apply(
                  random
                      .ints(1 + random.nextInt(10), 0, files.size())
                      .distinct()
                      .mapToObj(
                          file ->
                              busy.move(
                                  random.nextBoolean() ? files.get(file) : write(0, 1),
                                  0,
                                  1 + random.nextInt(nodes - 1)))
                      .filter(move -> !move.from().equals(move.to()))
                      .toList())
              .done();
    }

    Verdict verdict(boolean withTrace) throws IOException {
      busy.traffic.disks.clear();
      busy.traffic.unmoved.clear();
      Verdict verdict = Verdict.UNKNOWN;
      for (int look = 0; look < LOOKS.length && verdict == Verdict.UNKNOWN; look++) {
        busy.pass(LOOKS[look]);
        verdict = Iterables.getLast(busy.judged(withTrace)).verdict();
      }
      return verdict;
    }

    /** What the round did to the reads on which it was judged. */
    List<String> truths() {
      Set<String> sources = made.stream().map(PlannedMove::from).collect(Collectors.toSet());
      FakeDisks unmoved = busy.traffic.unmoved;
      double reads = Math.max(1, sources.stream().mapToInt(unmoved.misses::count).sum());
      double without =
          sources.stream().mapToDouble(node -> unmoved.waited.getOrDefault(node, 0.0)).sum()
              / reads;
      double with = without + (sum(busy.traffic.disks) - sum(unmoved)) / reads;
      return Maps.filterValues(
              Map.of(
                  "halves",
                  with <= without / 2 && without >= 10,
                  "useless",
                  with >= 0.9 * without,
                  "harmless",
                  with <= 1.1 * without + 1),
              holds -> holds)
          .keySet()
          .stream()
          .toList();
    }

    private static double sum(FakeDisks disks) {
      return disks.waited.values().stream().mapToDouble(millis -> millis).sum();
    }
  }

  @Test
  void theAuditLogAndTheCountersTellWhatRoundsDid() throws IOException {
    Multiset<String> verdicts = TreeMultiset.create();
    for (int seed = 0; seed < 900; seed++) {
      Trial trial =
          new Trial(seed, seed % 2 == 0 ? FakeTraffic.Habit.OPENS : FakeTraffic.Habit.REFRESHES);
      if (seed % 3 == 0) {
        trial.moveAtRandom();
      } else {
        trial.plan();
      }
      if (!trial.made.isEmpty()) {
        Verdict verdict = trial.verdict(false);
        trial.truths().forEach(truth -> verdicts.add(truth + " " + verdict));
      }
    }

    System.out.println("verdicts: " + verdicts);
    assertThat(share(verdicts, "harmless", Verdict.HURT)).as("%s", verdicts).isLessThan(0.01);
    assertThat(share(verdicts, "useless", Verdict.HELPED)).as("%s", verdicts).isLessThan(0.02);
    assertThat(share(verdicts, "halves", Verdict.HELPED))
        .as("%s", verdicts)
        .isGreaterThanOrEqualTo(0.9);
  }

  /** Beside a round's other moves, one block moves that a stream reads five times a second. */
  @ParameterizedTest
  @CsvSource({"true, 0.95", "false, 0.5"})
  void aStreamThatDecodesShowsOnAClusterOfAnySize(boolean withTrace, double leastHurt)
      throws IOException {
    Multiset<String> verdicts = TreeMultiset.create();
    for (int seed = 0; seed < 100; seed++) {
      Trial trial = new Trial(seed, FakeTraffic.Habit.OPENS);
      int k = trial.policy.dataUnits();
      int[] holders =
          trial.random.ints(0, trial.nodes).distinct().limit(trial.policy.width() + 1L).toArray();
      String streamed = trial.busy.write(trial.policy, Arrays.copyOf(holders, holders.length - 1));
      trial.busy.traffic.add(streamed, FakeTraffic.Habit.STAYS_OPEN, false, at -> 5 * k);
      trial.busy.pass(120);
      List<PlannedMove> moves =
          new ArrayList<>(
              Planning.planOf(
                      trial.busy.rounds().survey().lookUp(trial.busy.traffic.demand(false)),
                      trial.busy.settings)
                  .plan()
                  .moves());
      moves.add(trial.busy.move(streamed, 0, holders[holders.length - 1]));
      trial.busy.apply(moves);
      verdicts.add("decodes " + trial.verdict(withTrace));
    }

    System.out.println("verdicts, with a trace " + withTrace + ": " + verdicts);
    assertThat(share(verdicts, "decodes", Verdict.HURT))
        .as("%s", verdicts)
        .isGreaterThanOrEqualTo(leastHurt);
  }

  private static double share(Multiset<String> verdicts, String truth, Verdict verdict) {
    long all = verdicts.stream().filter(each -> each.startsWith(truth)).count();
    assertThat(all).as("rounds of the kind %s", truth).isGreaterThanOrEqualTo(100);
    return (double) verdicts.count(truth + " " + verdict) / (double) all;
  }
}
