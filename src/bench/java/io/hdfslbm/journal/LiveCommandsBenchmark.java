package io.hdfslbm.journal;

import static io.hdfslbm.testing.Clusters.MIB;
import static io.hdfslbm.testing.Clusters.XOR_2_1;

import com.google.common.base.Splitter;
import com.google.common.base.Verify;
import io.hdfslbm.Progress;
import io.hdfslbm.Units;
import io.hdfslbm.history.QueueHistory;
import io.hdfslbm.history.QueueRecord;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.queue.Waiting;
import io.hdfslbm.state.StateStore;
import io.hdfslbm.testing.FakeStateStore;
import io.hdfslbm.testing.LiveCluster;
import io.hdfslbm.testing.RunningDaemon;
import io.hdfslbm.testing.Timed;
import io.hdfslbm.testing.Waitings;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.log4j.Level;
import org.apache.log4j.Logger;

/**
 * Times the commands and the routes that need a cluster: with no state, and with what a month on
 * 1,000 DataNodes leaves.
 */
public final class LiveCommandsBenchmark {
  private static final int MOVES = 1000;
  private static final int KEPT_ROUNDS = 500;

  private LiveCommandsBenchmark() {}

  public static void main(String[] args) throws Exception {
    Logger.getRootLogger().setLevel(Level.OFF);
    try (LiveCluster cluster = new LiveCluster(LiveCluster.configuration(), 6, 3)) {
      Path log = cluster.embedded().startAuditLog();
      cluster.write("/f", XOR_2_1, 1000);
      cluster.read("/f");
      Waiting large = Waitings.of(1000, 24, disk -> disk % 50 == 0 ? 0.9 : 0.3);
      System.out.println("With no rounds");
      record(cluster, Waitings.of(6, 2, disk -> 0.9), 1);
      timeAll(cluster, log, 1);
      cluster.fs().delete(LiveCluster.path("/system"), true);
      for (int round = 1; round <= KEPT_ROUNDS; round++) {
        write(cluster, round, Instant.now().minus(Duration.ofHours(1L + KEPT_ROUNDS - round)));
      }
      for (long group = 0; group < 24 * MOVES; group++) {
        cluster.state().touch("cooling/" + group);
      }
      record(cluster, large, 7 * 24 * 12);
      System.out.println(
          "After a month of hourly rounds of 1,000 moves, with a week of the queues of 1,000 nodes");
      timeAll(cluster, log, KEPT_ROUNDS);
    }
    System.exit(0);
  }

  private static void timeAll(LiveCluster cluster, Path log, int round) throws Exception {
    Path folder = log.getParent();
    LiveCluster.savePlan(folder.resolve("plan"), null, cluster.move("/f", 0, true));
    String byLoad = " --min-wait 0s --audit-log " + log;
    for (String command :
        List.of(
            "apply plan",
            "status",
            "status " + round,
            "report --out page",
            "explain --at " + Units.time(Instant.now()),
            "undo",
            "pause",
            "resume",
            "snapshot --out snapshot --audit-log " + log,
            "doctor --audit-log " + log,
            "measure --for 2s",
            "plan" + byLoad,
            "run" + byLoad)) {
      Timed.command(
          command.replaceFirst("(?<=--at) .*| --(?!at).*", ""),
          folder,
          Stream.concat(
                  Splitter.on(' ').splitToStream(command),
                  Stream.of("-fs", cluster.hadoop().getURI(), cluster.httpOption()))
              .toArray());
    }
    try (RunningDaemon daemon =
        RunningDaemon.withDefaults(
            "-fs",
            cluster.hadoop().getURI(),
            cluster.httpOption(),
            "--audit-log",
            log,
            "--http-address",
            "127.0.0.1:0",
            LiveCluster.BY_LOAD)) {

      daemon.await("it has run a round", () -> daemon.metric("rounds_total") > 0);
      for (String route : List.of("/", "/health", "/status", "/metrics", "/jmx")) {
        long start = System.nanoTime();
        for (int request = 0; request < 20; request++) {
          Verify.verify(daemon.request("GET", route).statusCode() == 200);
        }
        System.out.println(
            Units.format("  %-22s %6.0f ms", route, (double) (System.nanoTime() - start) / 20e6));
      }
    }
  }

  private static void record(LiveCluster cluster, Waiting waiting, int records) throws IOException {
    Duration step = Duration.ofMinutes(5);
    FakeStateStore memory = new FakeStateStore(Clock.systemUTC());
    QueueHistory history = new QueueHistory(memory, Progress.NONE);
    for (int back = records; back > 0; back--) {
      Instant start = Instant.now().minus(step.multipliedBy(back));
      history.add(QueueRecord.of(start, start.plus(step), waiting));
    }
    for (StateStore.Entry file : memory.list("queues")) {
      cluster.state().replace(file.name(), out -> memory.open(file.name()).transferTo(out));
    }
  }

  private static void write(LiveCluster cluster, int number, Instant start) throws IOException {
    List<RoundRecord.Entry> entries =
        IntStream.range(0, MOVES)
            .mapToObj(
                i ->
                    new RoundRecord.Entry(
                        i,
                        new MoveResult(
                            new PlannedMove(
                                "/warehouse/sales/day=" + number + "/part-" + i + ".parquet",
                                1,
                                -16L * (number * (long) MOVES + i),
                                0,
                                new UUID(1, i % 10).toString(),
                                null,
                                new UUID(2, i % 100).toString(),
                                128 * MIB,
                                1),
                            MoveResult.Kind.DONE,
                            "the NameNode shows the block on the target alone"),
                        start,
                        null,
                        List.of(3, 3, 3)))
            .toList();
    RoundRecord round =
        new RoundRecord(
            number,
            start,
            RoundRecord.Intent.ofSavedPlan(Trigger.APPLY, 0, MOVES),
            entries,
            new RoundRecord.End(start, null, null, null),
            null,
            null);
    cluster.state().replace(RoundFiles.nameOf(number), out -> JournalFile.write(out, round));
    cluster
        .fs()
        .setTimes(
            LiveCluster.path(StateStore.pathOf(RoundFiles.nameOf(number))),
            start.toEpochMilli(),
            -1);
  }
}
