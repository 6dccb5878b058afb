package io.hdfslbm.move;

import static io.hdfslbm.testing.Clusters.MIB;
import static io.hdfslbm.testing.Clusters.RS_3_2;
import static io.hdfslbm.testing.Clusters.RS_6_3;
import static io.hdfslbm.testing.Clusters.XOR_2_1;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import io.hdfslbm.LbmException;
import io.hdfslbm.Progress;
import io.hdfslbm.Reason;
import io.hdfslbm.Stop;
import io.hdfslbm.cluster.EcPolicy;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.cluster.InternalBlock;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.Periods;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.config.Settings;
import io.hdfslbm.load.Series;
import io.hdfslbm.load.Window;
import io.hdfslbm.move.BlockCopier.Ending;
import io.hdfslbm.plan.Plan;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.reads.Demand;
import io.hdfslbm.reads.FileReads;
import io.hdfslbm.round.RoundRunner;
import io.hdfslbm.round.Rounds;
import io.hdfslbm.sampling.CounterSource;
import io.hdfslbm.state.StateStore;
import io.hdfslbm.testing.Clusters;
import io.hdfslbm.testing.FakeCluster;
import io.hdfslbm.testing.FakeCluster.Fate;
import io.hdfslbm.testing.FakeStateStore;
import io.hdfslbm.testing.Interceptor;
import io.hdfslbm.testing.ManualClock;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.Collectors;

/**
 * One seeded life of a small cluster. The real rounds, executor and journal run on fakes, and any
 * call that they make may meet a crash, a lost answer, a hang, a failover or the loss of the lock.
 */
final class MoverSimulation {
  /** Each takes away something that the mover relies on, as deleting that line of it would. */
  enum Bug {
    NONE,
    NO_LOCK_CHECK,
    NO_JOURNAL_SYNC,
    NO_SAFE_MODE_CHECK,
    NO_EARLIER_ROUNDS,
    NO_RACKS,
    NO_MEMORY_OF_STREAMS
  }

  private static final Duration STREAM_AGE = Duration.ofHours(1);
  private static final int NODES = 18;
  private static final int RACKS = 3;

  /** Nothing catches an error, and a process that has thrown this makes no further call. */
  private static final class Crash extends Error {
    private static final long serialVersionUID = 1;

    Crash() {
      super(null, null, true, false);
    }
  }

  private final Random random;
  private final Bug bug;
  private final ManualClock clock = new ManualClock(Instant.parse("2026-01-01T00:00:00Z"));
  private final FakeStateStore state = new FakeStateStore(clock);
  private final List<HdfsFile> files = new ArrayList<>();
  private final FakeCluster cluster;
  private final Invariants invariants;
  private final Settings settings;

  /**
   * How often each fault has struck each call, such as "crash before append", and each of the
   * daemon's paths, such as "hang in quick".
   */
  final Multiset<String> faults = HashMultiset.create();

  final Multiset<String> movesByDaemonPath = HashMultiset.create();

  private boolean onlyDaemons;
  private boolean calm;

  MoverSimulation(long seed, Bug bug) {
    this.random = new Random(new SplittableRandom(seed).nextLong());
    this.bug = bug;
    for (int file = 0; file < 12; file++) {
      EcPolicy policy = List.of(RS_6_3, RS_3_2, XOR_2_1).get(file % 3);
      files.add(
          Clusters.file(
              "/f" + file,
              Clusters.randomGroups(
                  (long) file * Invariants.GROUPS_PER_FILE,
                  1 + random.nextInt(5),
                  policy,
                  NODES,
                  random)));
    }
    cluster = new FakeCluster(clock, Clusters.nodes(NODES, RACKS), files.toArray(HdfsFile[]::new));
    cluster.fate = move -> fate();
    cluster.dropsNewCopy = random::nextBoolean;
    invariants = new Invariants(cluster, state, files, STREAM_AGE, clock, random);
    settings =
        new Settings(
            Map.of(
                Keys.ALGORITHM.key(),
                "lbm",
                Keys.MOVE_TIMEOUT.key(),
                "20s",
                Keys.COOL_DOWN.key(),
                random.nextBoolean() ? "0" : "10m",
                Keys.MAX_STREAM_AGE.key(),
                bug == Bug.NO_MEMORY_OF_STREAMS ? "0" : STREAM_AGE.toMinutes() + "m"));
  }

  MoverSimulation withOnlyDaemons() {
    onlyDaemons = true;
    return this;
  }

  /** Runs some rounds, and then one more in peace. */
  MoverSimulation run(int rounds) {
    Command command = new Command(false);
    for (int round = 0; round < rounds; round++) {
      command.work();
      command = command.crashed ? new Command(false) : command;
      pass(Duration.ofSeconds(random.nextInt(4) == 0 ? random.nextInt(60) : random.nextInt(7200)));
    }
    calm = true;
    pass(Duration.ofHours(1));
    try {
      new Command(false).runner.apply(new Plan(null, List.of()), false);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    invariants.checkSettled();
    return this;
  }

  int moves() {
    return cluster.copies.size();
  }

  List<String> violations() {
    return invariants.violations();
  }

  /** In short steps while copies are under way, so that they end when they are due. */
  private void pass(Duration time) {
    Instant end = clock.instant().plus(time);
    while (cluster.isBusy() && clock.instant().plusSeconds(1).isBefore(end)) {
      clock.advance(Duration.ofSeconds(1));
      cluster.catchUp();
    }
    clock.set(end);
    cluster.catchUp();
  }

  private Fate fate() {
    Duration takes = Duration.ofMillis(random.nextInt(random.nextInt(300) == 0 ? 30_000 : 300));
    List<Ending> endings = List.of(Ending.values());
    Ending ending =
        random.nextInt(30) > 0 ? Ending.COPIED : endings.get(random.nextInt(endings.size()));
    return new Fate(
        ending, ending == Ending.COPIED || (ending == Ending.LOST && random.nextBoolean()), takes);
  }

  private Demand randomDemand() {
    return Clusters.demand(
        files.stream()
            .collect(Collectors.toMap(HdfsFile::path, file -> new long[] {random.nextInt(20)})));
  }

  /** The narrow files that have data on one node are read all the time. */
  private Demand hotSpot() {
    String node = Clusters.id(random.nextInt(NODES));
    return Demand.ofOpens(
        new Window(clock.instant().minusSeconds(30), Duration.ofSeconds(10), 3),
        files.stream()
            .filter(file -> !file.policy().equals(RS_6_3))
            .filter(
                file ->
                    file.groups().stream()
                        .flatMap(group -> cluster.listed(group.id()).stream())
                        .anyMatch(
                            block ->
                                block.node().equals(node)
                                    && block.index() < file.policy().dataUnits()))
            .map(file -> new FileReads(file.path(), null, Series.of(50, 50, 50), false, 0))
            .toList(),
        0);
  }

  /** Mostly within a rack, and otherwise blind to every rule. */
  private Plan randomPlan() {
    List<PlannedMove> moves = new ArrayList<>();
    for (int i = 0; i < 24; i++) {
      HdfsFile file = files.get(random.nextInt(files.size()));
      long group = file.groups().get(random.nextInt(file.groups().size())).id();
      InternalBlock block = cluster.listed(group).get(random.nextInt(file.policy().width()));
      int source = Integer.parseInt(block.node().substring(2));
      int step =
          random.nextInt(8) == 0
              ? 1 + random.nextInt(NODES - 1)
              : RACKS * (1 + random.nextInt(NODES / RACKS - 1));
      moves.add(
          new PlannedMove(
              file.path(),
              0,
              group,
              block.index(),
              block.node(),
              null,
              Clusters.id((source + step) % NODES),
              MIB,
              1));
    }
    return new Plan(null, moves);
  }

  private final class Command implements Interceptor {
    final StateStore store = around(StateStore.class, state);
    final RoundRunner runner =
        Rounds.of(
                ManagedCluster.of(
                    around(Nameservice.class, cluster),
                    store,
                    new RunContext(
                        settings,
                        clock,
                        MoverSimulation.this::pass,
                        Progress.NONE,
                        new Stop(),
                        Periods.USUAL)),
                cluster,
                CounterSource.NONE)
            .runner();
    final boolean rival;

    final List<Call> unsynced = new ArrayList<>();
    StateStore.Lease lease;
    boolean heldAtLastCall;
    boolean crashed;
    String daemonPath = "";

    Command(boolean rival) {
      this.rival = rival;
    }

    void work() {

      try {
        switch (random.nextInt(onlyDaemons ? 1 : 14)) {
          case 0, 13 -> serve();
          case 2 -> runner.run(MoverSimulation.this::randomDemand);
          case 1 -> runner.undo(OptionalLong.empty());
          default -> runner.apply(randomPlan(), false);
        }
      } catch (Crash e) {
        if (state.isHeldBy(lease)) {
          state.letLeaseLapse();
        }
      } catch (IOException e) {
        // As a command would, it fails and leaves the rest to the next.
      } catch (LbmException e) {
        invariants.require(e.reason() != Reason.UNEXPECTED, "no unexpected error");
      }
    }

    /** A daemon keeps the lock from one round to the next. */
    private void serve() throws IOException {
      try (StateStore.Lease lock = store.lock()) {
        // A rival runs while its victim is frozen, which must not outlast the patience of the
        // journal.
        for (int round = 0; round < (rival ? 1 : 3); round++) {
          pass(Duration.ofSeconds(rival ? 0 : random.nextInt(60)));
          if (random.nextInt(3) == 0) {
            daemonPath = "regular";
            runner.runForDaemon(MoverSimulation.this::randomDemand, lock);
          } else {
            daemonPath = "quick";
            runner.runQuick(hotSpot(), () -> hotSpot(), lock);
          }
        }
      } finally {
        daemonPath = "";
      }
    }

    @Override
    public Object intercept(String method, Call call) throws Throwable {
      if (Set.of("explain", "uri", "blockPool", "heartbeat").contains(method)) {
        return call.proceed();
      }
      strike("before", method);
      Object answer = answer(method, call);
      heldAtLastCall = state.isHeldBy(lease);
      strike("after", method);
      return answer;
    }

    private Object answer(String method, Call call) throws Throwable {
      if (method.equals("lock")) {
        lease = (StateStore.Lease) call.proceed();
        return lease;
      }
      if (method.equals("start")) {
        invariants.require(heldAtLastCall, "lock: it is held at the last call before a copy");
        Object copy = call.proceed();
        invariants.started();
        movesByDaemonPath.add(daemonPath);
        return copy;
      }
      return withBug(method, call);
    }

    private Object withBug(String method, Call call) throws Throwable {
      if ((bug == Bug.NO_LOCK_CHECK && method.equals("checkHeld"))
          || (bug == Bug.NO_SAFE_MODE_CHECK && method.equals("checkWritable"))) {
        return null;
      }
      if (bug == Bug.NO_JOURNAL_SYNC && method.equals("append")) {
        // Each line reaches the disk only with the next.
        for (Call earlier : unsynced) {
          earlier.proceed();
        }
        unsynced.clear();
        unsynced.add(call);
        return null;
      }
      if (bug == Bug.NO_EARLIER_ROUNDS && method.equals("open")) {
        throw new FileNotFoundException();
      }
      return bug == Bug.NO_RACKS && method.equals("nodes")
          ? Nodes.of(Clusters.nodes(NODES, 1))
          : call.proceed();
    }

    private void strike(String when, String method) throws IOException {
      if (crashed) {
        throw new Crash();
      }
      int dice = calm ? -1 : random.nextInt(5000);
      String fault =
          switch (dice) {
            case 0 -> "crash";
            case 1 -> method.equals("start") || method.equals("close") ? "" : "lost answer";
            case 2 -> "hang";
            case 3 -> "failover";
            case 4 -> "restart";
            case 5 -> rival || !state.isHeldBy(lease) ? "" : "lost lock";
            default -> "";
          };
      if (fault.isEmpty()) {
        return;
      }
      faults.add(fault + " " + when + " " + method);
      faults.add(fault + " in " + daemonPath);
      Duration length = Duration.ofMillis(random.nextInt(30_000));
      switch (fault) {
        case "crash" -> {
          crashed = true;
          throw new Crash();
        }
        case "lost answer" -> {
          // A lease that its holder never heard of lapses.
          if (method.equals("lock") && state.isHeldBy(lease)) {
            state.letLeaseLapse();
          }
          throw new IOException("no answer");
        }
        case "hang" -> pass(length);
        case "failover" -> cluster.staleUntil = clock.instant().plus(length);
        case "restart" -> cluster.safeModeUntil = clock.instant().plus(length);
        default -> {
          state.letLeaseLapse();
          new Command(true).work();
        }
      }
    }
  }
}
