package io.hdfslbm.testing;

import static io.hdfslbm.testing.Clusters.MIB;
import static io.hdfslbm.testing.Clusters.XOR_2_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.ListMultimap;
import io.hdfslbm.LbmException;
import io.hdfslbm.Reason;
import io.hdfslbm.Stop;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.config.Setting;
import io.hdfslbm.config.Settings;
import io.hdfslbm.journal.Journal;
import io.hdfslbm.journal.MoveResult;
import io.hdfslbm.journal.PlanResult;
import io.hdfslbm.move.ManagedCluster;
import io.hdfslbm.move.Nameservice;
import io.hdfslbm.plan.Plan;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.profile.LoadProfile;
import io.hdfslbm.profile.ProfileFile;
import io.hdfslbm.reads.Demand;
import io.hdfslbm.round.RoundRunner;
import io.hdfslbm.round.Rounds;
import io.hdfslbm.sampling.CounterSource;
import io.hdfslbm.state.StateStore;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.function.Executable;

/**
 * The real rounds on fakes. Files /f0 to /f7 are each one XOR-2-1 cell, with the data on dn00 and
 * the parity on dn01, among eight nodes in one rack.
 */
public abstract class FakeRounds implements Interceptor {
  protected final ManualClock clock = new ManualClock(Instant.parse("2026-01-01T12:00:00Z"));
  protected final FakeStateStore state = new FakeStateStore(clock);
  protected final FakeCluster cluster =
      new FakeCluster(
          clock,
          Clusters.nodes(8, 1),
          IntStream.range(0, 8)
              .mapToObj(i -> Clusters.file("/f" + i, Clusters.group(i, XOR_2_1, MIB, 0, 1)))
              .toArray(HdfsFile[]::new));
  protected CounterSource counters = CounterSource.NONE;
  protected final Stop stop = new Stop();
  protected final List<String> said = new ArrayList<>();

  /** The names of the methods that were called on the fakes, in order. */
  protected final List<String> calls = new ArrayList<>();

  protected Settings settings =
      Settings.defaults().with(Keys.ALGORITHM, "lbm").with(Keys.MOVE_TIMEOUT, "1m");

  private final ListMultimap<String, Executable> hooks = ArrayListMultimap.create();

  /** Runs once, before the next call of that method that has no other hook. It may throw. */
  protected void before(String method, Executable hook) {
    hooks.put(method, hook);
  }

  @Override
  public Object intercept(String method, Call call) throws Throwable {
    calls.add(method);
    if (hooks.containsKey(method)) {
      hooks.get(method).remove(0).execute();
    }
    return call.proceed();
  }

  protected void set(Setting<?> setting, Object value) {
    settings = settings.with(setting, value.toString());
  }

  protected RunContext context() {
    return clock.context(settings, said::add, stop);
  }

  /** As a new process would have them. */
  protected Rounds rounds() {
    return roundsWith(context());
  }

  protected Rounds roundsWith(RunContext context) {
    return Rounds.of(
        ManagedCluster.of(
            around(Nameservice.class, cluster), around(StateStore.class, state), context),
        cluster,
        counters);
  }

  protected RoundRunner runner() {
    return rounds().runner();
  }

  protected Journal journal() {
    return rounds().journal();
  }

  /** The profile that was last published. */
  protected LoadProfile profile() throws Exception {
    return ProfileFile.parse(state.open(settings.get(Keys.PROFILE_PATH)).readAllBytes());
  }

  /** The node that has the data of a file. */
  protected String holder(int file) {
    return cluster.find("/f" + file).orElseThrow().groups().get(0).copiesOf(0).get(0).node();
  }

  /** The first four files are hot. */
  protected Demand demand() {
    return Clusters.demand(
        IntStream.range(0, 4)
            .boxed()
            .collect(Collectors.toMap(i -> "/f" + i, i -> new long[] {5, 5})));
  }

  /** Takes the data of the first files to dn02, dn03 and so on. */
  protected static Plan plan(int moves) {
    return new Plan(
        null,
        IntStream.range(0, moves)
            .mapToObj(
                i -> new PlannedMove("/f" + i, 0, i, 0, "dn00", null, Clusters.id(2 + i), MIB, 1))
            .toList());
  }

  protected static List<MoveResult.Kind> kinds(PlanResult result) {
    return result.all().stream().map(MoveResult::kind).toList();
  }

  protected static void assertHeldBack(Reason reason, ThrowingCallable work) {
    assertThatThrownBy(work)
        .isInstanceOfSatisfying(
            LbmException.class, held -> assertThat(held.reason()).isEqualTo(reason));
  }
}
