package io.hdfslbm.daemon;

import io.hdfslbm.audit.LineCounts;
import io.hdfslbm.audit.LogState;
import io.hdfslbm.cluster.Renames;
import io.hdfslbm.reads.Demand;
import io.hdfslbm.status.DaemonStatus;
import io.hdfslbm.testing.Clusters;
import io.hdfslbm.testing.FakeRounds;
import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/** For tests of daemons on fakes, which are stepped by hand. */
abstract class FakeDaemons extends FakeRounds {
  final class TestDaemon implements LogFeed {
    Optional<Demand> latest = Optional.empty();
    Supplier<Demand> window = FakeDaemons.this::demand;
    Supplier<Optional<Demand>> recent = () -> latest;
    boolean blind;
    Renames renames = Renames.NONE;
    final StatusTracker tracker =
        new StatusTracker("ns", this::log, Duration.ofMinutes(15), clock, said::add);
    final RoundLoop loop =
        new RoundLoop(
            FakeDaemons.this.rounds(),
            this,
            new Leadership(state, context()),
            tracker,
            () -> calls.add("afterProfile"));

    LogState log() {
      return new LogState(
          new LineCounts(1, 0, null), clock.instant().minusSeconds(blind ? 3600 : 0), null, null);
    }

    @Override
    public Optional<Demand> latest() {
      return recent.get();
    }

    @Override
    public Demand current(BooleanSupplier hasPlugins) {
      log().checkCurrent(clock.instant(), Duration.ofMinutes(15));
      return latest.isPresent() ? Clusters.demand(Map.of()) : window.get();
    }

    @Override
    public Renames renames() {
      return renames;
    }

    DaemonStatus step() throws IOException {
      loop.step();
      return tracker.status();
    }

    long rounds() {
      return tracker.totals().rounds();
    }
  }
}
