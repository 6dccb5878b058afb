package io.hdfslbm.queue;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.google.common.primitives.Floats;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.Settings;
import io.hdfslbm.config.Yardsticks;
import io.hdfslbm.counters.SpeedEstimate;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.plan.Proposal;
import io.hdfslbm.planner.PlanningInput;
import io.hdfslbm.profile.LoadProfile;
import io.hdfslbm.testing.Planning;
import io.hdfslbm.testing.Servers;
import io.hdfslbm.testing.Servers.Evidence;
import io.hdfslbm.testing.Servers.Outcome;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Default plans on small simulated {@link Servers}, judged on later reads. */
class WaitingTest {
  private static final Settings DEFAULTS = Settings.defaults();

  @ParameterizedTest
  @EnumSource(names = {"COUNTERS", "TRACE"})
  void denseNodesLoseTheBlocksThatMissTheCacheUntilTheWaitIsAsPredicted(Evidence evidence) {
    Servers servers = servers(2, 0.9);
    Outcome stock = servers.replay(1);

    Proposal plan = plan(servers, evidence, DEFAULTS);
    List<PlannedMove> moves = plan.plan().moves();
    servers.make(moves);
    Outcome after = servers.replay(1);

    assertThat(moves)
        .hasSizeGreaterThan(40)
        .filteredOn(servers::wasCached)
        .hasSizeLessThan(moves.size() / 10);
    assertThat(after.p99()).isLessThan(0.4 * stock.p99());
    assertThat(plan.waiting().meanMillis()).isCloseTo(stock.meanWait(), withinPercentage(33));
    assertThat(plan.waitingAfter().meanMillis()).isCloseTo(after.meanWait(), withinPercentage(33));
    assertThat(plan.headline())
        .startsWith("Readers wait at")
        .contains("Other disks have time to spare", "the mean wait should fall");
  }

  @ParameterizedTest
  @EnumSource(names = {"DISK_TIMINGS", "TRACE"})
  void onlyASlowDiskLosesBlocks(Evidence evidence) {
    Servers servers = servers(0, 0.9, made -> made.speeds[5] = 0.25);

    List<PlannedMove> moves = plan(servers, evidence, DEFAULTS).plan().moves();
    servers.make(moves);

    assertThat(moves).extracting(PlannedMove::fromVolume).containsOnly(servers.volumeOf(5));
    assertThat(servers.replay(1).busiest()).isLessThan(0.6 * 0.9);
  }

  @ParameterizedTest
  @EnumSource(names = {"COUNTERS", "DISK_TIMINGS", "TRACE"})
  void aThirdBusyIsLeftAloneHoweverSkewedAndHoweverSlowAClient(Evidence evidence) {
    Servers servers =
        servers(2, 1 / 3.0, made -> made.clientMillis = file -> file == 30 ? 30_000 : 0);

    PlanningInput input = servers.observe(evidence, DEFAULTS);
    Proposal plan = Planning.planOf(input, DEFAULTS);

    assertThat(plan.plan().moves()).isEmpty();
    assertThat(plan.waiting().state()).isEqualTo(Waiting.Case.NOBODY);
    assertThat(plan.reason()).contains("--min-wait");
    assertThat(input.found()).isEqualTo(SpeedEstimate.EQUAL);
  }

  @Test
  void anEvenlySaturatedClusterIsLeftAloneAndSaysWhy() {
    Proposal plan =
        plan(
            servers(
                0,
                0.9,
                made -> {
                  made.skew(0);
                  made.cellsInCache = 0;
                },
                6000),
            Evidence.COUNTERS,
            DEFAULTS);

    assertThat(plan.plan().moves()).isEmpty();
    assertThat(plan.headline()).contains("Only more disks or fewer reads help");
  }

  @Test
  void oneFullDiskIsRelievedAmongManyAtWhichReadersWaitALittle() {
    Servers servers =
        servers(
            0,
            0.9,
            made -> {
              made.skew(0);
              made.cellsInCache = 0;
              made.window = Duration.ofMinutes(20);
              Arrays.fill(made.speeds, 0.3);
              made.speeds[5] = 0.15;
            },
            6000);

    Proposal plan = plan(servers, Evidence.TRACE, DEFAULTS);

    assertThat(plan.waiting().waiting()).isGreaterThan(40);
    assertThat(plan.plan().moves())
        .extracting(PlannedMove::fromVolume)
        .contains(servers.volumeOf(5));
  }

  @Test
  void withoutTimesOrWithoutALeastWaitItPlansByLoad() {
    Servers servers = servers(2, 0.2);
    Proposal untimed = plan(servers, Evidence.NOTHING, DEFAULTS);

    assertThat(untimed.headline()).contains("cannot tell whether readers wait");
    assertThat(untimed.plan().moves()).hasSizeBetween(1, 20);
    for (Settings settings :
        List.of(DEFAULTS.with(Keys.MIN_WAIT, "0s"), DEFAULTS.with(Keys.ALGORITHM, "lbm"))) {
      Proposal byLoad = plan(servers, Evidence.COUNTERS, settings);
      assertThat(byLoad.headline()).startsWith("No reader waits");
      assertThat(byLoad.plan().moves()).hasSizeBetween(1, 20).anyMatch(servers::wasCached);
    }
  }

  @Test
  void explicitLimitsAndTheShareOfEachDisksTimeHold() {
    PlanningInput input = servers(2, 0.9).observe(Evidence.COUNTERS, DEFAULTS);
    Proposal hurried = Planning.planOf(input, DEFAULTS.with(Keys.INTERVAL, "5s"));

    assertThat(Planning.planOf(input, DEFAULTS.with(Keys.MAX_MOVES, "7")).plan().moves())
        .hasSize(7);
    assertThat(Planning.planOf(input, DEFAULTS.with(Keys.MAX_BYTES, "48m")).plan().moves())
        .hasSize(3);
    // Each copy takes a disk about a tenth of a second.
    assertThat(
            hurried.plan().moves().stream()
                .collect(Collectors.groupingBy(PlannedMove::fromVolume, Collectors.counting()))
                .values())
        .hasSize(4)
        .allMatch(moves -> moves >= 3 && moves <= 6);
    assertThat(hurried.reason()).contains("a tenth of a disk's time");
  }

  /** The disks are a hundred times as slow as real ones, so that a day has few reads. */
  @Test
  void thePeakOfTheDayCountsForARoundAtNight() {
    Servers servers =
        servers(
            2,
            0.9,
            made -> {
              Arrays.fill(made.speeds, 0.01);
              made.cellsInCache = 0;
              made.window = Duration.ofDays(1);
              made.pace = time -> time > 0.5 && time < 0.6 ? 1 : 0.001;
            });

    assertThat(
            plan(servers, Evidence.COUNTERS, DEFAULTS.with(Keys.HOURS, "22:00-06:00"))
                .plan()
                .moves())
        .isNotEmpty();
    assertThat(plan(servers, Evidence.COUNTERS, DEFAULTS).plan().moves()).isEmpty();
  }

  @Test
  void theProfileShowsTheNodesAsTheirDisksAreBusy() {
    Servers servers = servers(0, 0.9, made -> Arrays.fill(made.speeds, 6, 8, 0.3));

    LoadProfile profile = servers.observe(Evidence.COUNTERS, DEFAULTS).profile();
    ToDoubleFunction<String> heat =
        node ->
            Floats.asList(profile.nodes().get(node)).stream().mapToDouble(load -> load).sum()
                / profile.speeds().getOrDefault(node, 1f);

    assertThat(profile.nodes().keySet())
        .filteredOn(node -> Yardsticks.HOT * heat.applyAsDouble(node) > heat.applyAsDouble("dn03"))
        .containsExactly("dn03");
  }

  private static Proposal plan(Servers servers, Evidence evidence, Settings settings) {
    return Planning.planOf(servers.observe(evidence, settings), settings);
  }

  private static Servers servers(int dense, double busiest) {
    return servers(dense, busiest, servers -> {});
  }

  private static Servers servers(int dense, double busiest, Consumer<Servers> change) {
    return servers(dense, busiest, change, 800);
  }

  private static Servers servers(int dense, double busiest, Consumer<Servers> change, int files) {
    Servers servers = new Servers(24, 2, files, dense, 1);
    servers.cellsInBlock = 16;
    servers.cellsInCache = 500;
    servers.window = Duration.ofMinutes(3);
    change.accept(servers);
    servers.loadTo(busiest);
    return servers;
  }
}
