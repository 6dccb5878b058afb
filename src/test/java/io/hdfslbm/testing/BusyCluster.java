package io.hdfslbm.testing;

import com.google.common.base.Suppliers;
import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.hdfslbm.Progress;
import io.hdfslbm.Stop;
import io.hdfslbm.cluster.BlockGroup;
import io.hdfslbm.cluster.EcPolicy;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.config.Periods;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.config.Settings;
import io.hdfslbm.journal.PlanResult;
import io.hdfslbm.journal.RoundRecord;
import io.hdfslbm.move.ManagedCluster;
import io.hdfslbm.move.Nameservice;
import io.hdfslbm.plan.Plan;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.round.Rounds;
import io.hdfslbm.sampling.CounterSource;
import io.hdfslbm.state.StateStore;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.Supplier;

/**
 * The real rounds on a {@link FakeCluster} of one rack whose files and readers a test adds. A disk
 * takes 15 ms for a read.
 */
public final class BusyCluster implements Interceptor {
  public final ManualClock clock = new ManualClock(Instant.parse("2026-01-01T12:00:00Z"));
  public final FakeStateStore state = new FakeStateStore(clock);
  public final FakeCluster cluster;
  public final FakeTraffic traffic;
  public final Stop stop = new Stop();
  public final Multiset<String> calls = HashMultiset.create();
  public Settings settings = Settings.defaults();
  private final Supplier<CounterSource> counters;
  private int files;

  public BusyCluster(int nodes, Random random) {
    cluster = new FakeCluster(clock, Clusters.nodes(nodes, 1));
    traffic = new FakeTraffic(cluster, clock, random);
    traffic.missMillis = node -> 15;
    counters = Suppliers.memoize(() -> traffic.counters(state, context()));
  }

  @Override
  public Object intercept(String method, Call call) throws Throwable {
    calls.add(method);
    return call.proceed();
  }

  /** Adds a file of one stripe, with a block on each of these nodes. Returns its path. */
  @CanIgnoreReturnValue
  public String write(EcPolicy policy, int... holders) {
    files++;
    cluster.add(
        Clusters.file(
            "/f" + files,
            Clusters.group(
                -16L * files,
                policy,
                (long) policy.cellBytes() * (holders.length - policy.parityUnits()),
                holders)));
    return "/f" + files;
  }

  public PlannedMove move(String path, int index, int target) {
    HdfsFile file = cluster.find(path).orElseThrow();
    BlockGroup group = file.groups().get(0);
    return new PlannedMove(
        path,
        file.id(),
        group.id(),
        index,
        group.copiesOf(index).get(0).node(),
        null,
        Clusters.id(target),
        group.blockBytes(index),
        1);
  }

  public CounterSource counters() {
    return counters.get();
  }

  public RunContext context() {
    return clock.context(settings, Progress.NONE, stop);
  }

  /** As a new process would have them, but for the samples. */
  public Rounds rounds() {
    return Rounds.of(
        ManagedCluster.of(
            around(Nameservice.class, cluster), around(StateStore.class, state), context()),
        cluster,
        counters.get());
  }

  @CanIgnoreReturnValue
  public PlanResult apply(List<PlannedMove> moves) throws IOException {
    return rounds().runner().apply(new Plan(null, moves), false);
  }

  /** Lets time pass, and samples the counters as often as they allow. */
  public void pass(int seconds) {
    for (int passed = 0; passed < seconds; passed += 10) {
      counters.get().read();
      clock.advance(Periods.USUAL.sampleGap());
    }
    counters.get().read();
  }

  /** The last rounds, once the holder of the lock has judged them. */
  public List<RoundRecord> judged(boolean withTrace) throws IOException {
    try (StateStore.Lease lock = state.lock()) {
      return rounds().meter().judgeLast(10, Optional.of(() -> traffic.demand(withTrace)), lock);
    }
  }
}
