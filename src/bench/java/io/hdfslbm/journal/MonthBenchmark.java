package io.hdfslbm.journal;

import static io.hdfslbm.testing.Clusters.MIB;
import static io.hdfslbm.testing.Clusters.XOR_2_1;

import com.google.common.collect.ObjectArrays;
import io.hdfslbm.Units;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.state.StateStore;
import io.hdfslbm.testing.LiveCluster;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import java.util.stream.IntStream;
import org.apache.log4j.Level;
import org.apache.log4j.Logger;

/** Times the commands on the state that a month of hourly rounds of 1,000 moves leaves. */
public final class MonthBenchmark {
  private static final int MOVES = 1000;
  private static final int KEPT_ROUNDS = 500;

  private MonthBenchmark() {}

  public static void main(String[] args) throws Exception {
    Logger.getRootLogger().setLevel(Level.OFF);
    try (LiveCluster cluster = new LiveCluster(LiveCluster.configuration(), 4, 1)) {
      Path folder = cluster.embedded().startAuditLog().getParent();
      for (int round = 1; round <= KEPT_ROUNDS; round++) {
        write(cluster, round, Instant.now().minus(Duration.ofHours(1L + KEPT_ROUNDS - round)));
      }
      for (long group = 0; group < 24 * MOVES; group++) {
        cluster.state().touch("cooling/" + group);
      }
      cluster.write("/f", XOR_2_1, 1000);
      Path plan = LiveCluster.savePlan(folder.resolve("plan"), null, cluster.move("/f", 0, true));
      time(cluster, "the first apply, which writes the summaries", "apply", plan);
      time(cluster, "status", "status");
      time(cluster, "status of one round", "status", KEPT_ROUNDS);
      time(cluster, "report", "report", "--out", folder.resolve("page.html"));
      time(cluster, "undo", "undo");
    }
    System.exit(0);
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

  private static void time(LiveCluster cluster, String what, String command, Object... options) {
    long start = System.nanoTime();
    cluster.runAsShipped(command, ObjectArrays.concat(cluster.httpOption(), options)).assertOk();
    System.out.println(
        Units.format("%-45s %5.1f s", what, (double) (System.nanoTime() - start) / 1e9));
  }
}
