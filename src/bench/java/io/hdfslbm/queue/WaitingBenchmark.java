package io.hdfslbm.queue;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Maps;
import com.google.common.collect.Table;
import com.google.common.collect.Tables;
import io.hdfslbm.Units;
import io.hdfslbm.config.Settings;
import io.hdfslbm.demo.Estimate;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.plan.Proposal;
import io.hdfslbm.testing.Planning;
import io.hdfslbm.testing.Servers;
import io.hdfslbm.testing.Servers.Evidence;
import io.hdfslbm.testing.Servers.Outcome;
import io.hdfslbm.testing.Servers.Reader;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.LongFunction;
import java.util.stream.Stream;

/**
 * One default plan on simulated {@link Servers}, judged on other reads than those that it was made
 * from. docs/performance.md gives the method.
 */
public final class WaitingBenchmark {
  private static final double BUSY = 0.9;

  /**
   * A cluster, how busy its busiest disk is, and the share of its heat that drifts before the plan
   * is judged.
   */
  private record Shape(LongFunction<Servers> servers, double busiest, double drift) {
    Shape with(Consumer<Servers> change) {
      return new Shape(
          seed -> {
            Servers made = servers.apply(seed);
            change.accept(made);
            return made;
          },
          busiest,
          drift);
    }
  }

  private WaitingBenchmark() {}

  /**
   * Takes the number of placements, and then patterns for the shapes and the evidence if not all
   * are wanted.
   */
  public static void main(String[] args) {
    shapes()
        .forEach(
            (name, shape) -> {
              if (args.length < 2 || name.matches(args[1])) {
                List<Evidence> kinds =
                    Stream.of(Evidence.TRACE, Evidence.DISK_TIMINGS, Evidence.COUNTERS)
                        .filter(
                            kind ->
                                args.length > 2
                                    ? kind.name().matches(args[2])
                                    : kind == Evidence.COUNTERS
                                        || (kind == Evidence.TRACE
                                            ? !name.startsWith("200")
                                            : name.contains("slow")))
                        .toList();
                Table<Evidence, String, List<Double>> figures =
                    Tables.newCustomTable(new LinkedHashMap<>(), LinkedHashMap::new);
                for (long seed = 1; seed <= Integer.parseInt(args[0]); seed++) {
                  trial(shape, seed, kinds, figures);
                }
                figures
                    .rowMap()
                    .forEach(
                        (kind, row) -> {
                          System.out.println(name + ", from " + kind + ":");
                          row.forEach(
                              (figure, runs) ->
                                  System.out.println(
                                      Units.format(
                                          "  %-32s %s",
                                          figure,
                                          runs.size() > 1
                                              ? Estimate.meanOf(runs)
                                              : Units.format("%.2f", runs.get(0)))));
                        });
              }
            });
  }

  private static Map<String, Shape> shapes() {
    Shape even = new Shape(seed -> new Servers(24, 4, 5000, 0, seed), 0.3, 0);
    Shape slow =
        new Shape(even.servers, BUSY, 0)
            .with(
                servers -> {
                  servers.speeds[5] = 1 / 3.0;
                  servers.speeds[50] = 1 / 3.0;
                });
    Shape dense = new Shape(seed -> new Servers(24, 4, 5000, 3, seed), BUSY, 0);
    Map<String, Shape> shapes = new LinkedHashMap<>();
    shapes.put("even", even);
    shapes.put("slow", slow);
    shapes.put("dense", dense);
    shapes.put("dense, single cells", dense.with(servers -> servers.reader = Reader.CELL));
    shapes.put(
        "dense, scans",
        dense.with(
            servers -> {
              servers.reader = Reader.SCAN;
              servers.window = Duration.ofHours(2);
            }));
    shapes.put("dense, columns", dense.with(servers -> servers.reader = Reader.COLUMNS));
    shapes.put("dense, half the cache", dense.with(servers -> servers.memoryOverCache = 4));
    shapes.put("dense, twice the cache", dense.with(servers -> servers.memoryOverCache = 1));
    shapes.put("dense, no cache", dense.with(servers -> servers.cellsInCache = 0));
    shapes.put("dense, drifting", new Shape(dense.servers, BUSY, 0.25));
    shapes.put("even, half the cache", even.with(servers -> servers.memoryOverCache = 4));
    shapes.put(
        "even, scans",
        even.with(
            servers -> {
              servers.reader = Reader.SCAN;
              servers.window = Duration.ofHours(2);
            }));
    shapes.put(
        "200 nodes of 24 disks, dense",
        new Shape(seed -> new Servers(200, 24, 40_000, 6, seed), BUSY, 0)
            .with(
                servers -> {
                  servers.skew(0.7);
                  servers.window = Duration.ofMinutes(5);
                }));
    return shapes;
  }

  private static void trial(
      Shape shape, long seed, List<Evidence> kinds, Table<Evidence, String, List<Double>> figures) {
    Servers servers = shape.servers.apply(seed);
    servers.loadTo(shape.busiest);
    Map<Evidence, Proposal> plans =
        Maps.toMap(
            kinds,
            kind ->
                Planning.planOf(servers.observe(kind, Settings.defaults()), Settings.defaults()));
    servers.drift(shape.drift);
    Outcome stock = servers.replay(seed);
    plans.forEach(
        (kind, plan) -> {
          List<PlannedMove> moves = plan.plan().moves();
          Runnable undo = servers.make(moves);
          Outcome after = moves.isEmpty() ? stock : servers.replay(seed);
          undo.run();
          ImmutableMap.of(
                  "cached reads",
                  stock.cachedShare(),
                  "moves",
                  (double) moves.size(),
                  "moves of cached blocks",
                  (double) moves.stream().filter(servers::wasCached).count()
                      / Math.max(1, moves.size()),
                  "p99 before, in ms",
                  stock.p99(),
                  "p99 over stock",
                  after.p99() / stock.p99(),
                  "busiest disk over stock",
                  after.busiest() / stock.busiest(),
                  "mean wait, said over true",
                  plan.waiting().meanMillis() / stock.meanWait(),
                  "the same after the moves",
                  plan.waitingAfter().meanMillis() / after.meanWait(),
                  "the same for the longest",
                  plan.waitingAfter().spots().get(0).waitMillis() / after.longestWait())
              .forEach(
                  (name, value) ->
                      figures.row(kind).computeIfAbsent(name, key -> new ArrayList<>()).add(value));
        });
  }
}
