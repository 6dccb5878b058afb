package io.hdfslbm.report;

import io.hdfslbm.Units;
import io.hdfslbm.io.JsonFields;
import io.hdfslbm.plan.PlanFile;
import io.hdfslbm.plan.Proposal;
import io.hdfslbm.queue.Waiting;
import io.hdfslbm.simulate.SimulationResult;
import io.hdfslbm.simulate.Strategy;
import io.hdfslbm.simulate.StrategySummary;
import java.io.PrintWriter;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What a simulation found.
 *
 * @param setting a sentence on what was simulated
 * @param isTimed whether the disks had their real speed
 */
public record SimulationReport(
    String setting,
    boolean isTimed,
    long reads,
    long readsInInput,
    List<StrategySummary> summaries,
    Proposal firstRound)
    implements Report {
  private static final Map<String, ToDoubleFunction<SimulationResult>> FIGURES =
      new LinkedHashMap<>();

  static {
    FIGURES.put("meanMillis", SimulationResult::meanMillis);
    FIGURES.put("p50Millis", SimulationResult::p50Millis);
    FIGURES.put("p99Millis", SimulationResult::p99Millis);
    FIGURES.put("objective", SimulationResult::objective);
    FIGURES.put("moves", SimulationResult::moves);
    FIGURES.put("bytes", SimulationResult::bytes);
  }

  @Override
  public void printText(PrintWriter out) {
    if (isTimed) {
      out.println(headline());
    }
    out.println(setting);
    if (firstRound.workload().basis().fit() != null) {
      out.println(PlanHeadline.basis(firstRound.workload().basis()));
    }
    if (reads < readsInInput) {
      out.println(
          Units.format(
              "That is %.1f%% of the input's reads. The rest, which would be background load, are of files past --objects, since deleted, or not in the snapshot.",
              100.0 * reads / readsInInput));
    }
    out.println(
        "Each figure is the median of "
            + Units.count(summaries.get(0).bySeed().size(), "seed")
            + ". Moves and bytes are for one round.");
    out.println(speeds());
    Map<Double, List<StrategySummary>> byUtilisation =
        summaries.stream()
            .collect(
                Collectors.groupingBy(
                    row -> row.median().utilisation(), TreeMap::new, Collectors.toList()));
    byUtilisation.forEach(
        (utilisation, rows) -> {
          out.println();
          out.println(
              Units.format(
                  "With the cluster %.0f%% busy in its busiest slot, if nothing were cached:",
                  100 * utilisation));
          Table table =
              new Table(
                  "strategy",
                  ">budget",
                  ">mean ms",
                  ">p50 ms",
                  ">p99 ms",
                  ">mean ratio",
                  ">p99 ratio",
                  ">objective",
                  ">moves",
                  ">quick",
                  ">bytes",
                  ">overloaded");
          rows.forEach(row -> addRow(table, row));
          table.print(out);
        });
    if (summaries.stream().anyMatch(row -> row.median().overloadedNodes() > 0)) {
      out.println();
      out.println(
          "Warning: the last column counts overloaded DataNodes, whose queue did not empty for ten slots. Their delays grow for as long as the overload lasts, so those rows depend on the length of the input. Try a lower --utilisation.");
    }
  }

  @Override
  public JsonFields toJson() {
    return JsonFields.of("version", 1)
        .put("setting", setting)
        .put("timed", isTimed)
        .put("headline", isTimed ? headline() : null)
        .put("speeds", speeds())
        .putFigures("percentiles", SimulationResult.PERCENTILES)
        .put("reads", reads)
        .put("readsInInput", readsInInput)
        .putEach("results", summaries, SimulationReport::rowToJson)
        .put("firstRound", PlanFile.toJson(firstRound));
  }

  /** The baseline comes first. */
  private String headline() {
    SimulationResult stock = summaries.get(0).median();
    return Units.format(
            "Without moves, a read takes %s on average, and %s at p99.",
            Waiting.millis(stock.meanMillis()), Waiting.millis(stock.p99Millis()))
        + summaries.stream()
            .map(StrategySummary::median)
            .filter(row -> row.strategy() == Strategy.AUTO)
            .findFirst()
            .map(
                auto ->
                    Units.format(
                        " With the moves of auto, it takes %s and %s.",
                        Waiting.millis(auto.meanMillis()), Waiting.millis(auto.p99Millis())))
            .orElse("");
  }

  private String speeds() {
    return isTimed
        ? "The disks have the speed that the counters show, or else that of a usual spinning disk."
        : "Node speed is set by the utilisation, so trust the ratios to random and not the milliseconds.";
  }

  private static JsonFields rowToJson(StrategySummary row) {
    SimulationResult median = row.median();
    return JsonFields.of("strategy", median.strategy())
        .put("budget", row.budget().isPresent() ? median.budget() : null)
        .put("utilisation", median.utilisation())
        .putAll(figuresOf(median))
        .put("meanRatio", row.meanRatio())
        .put("p99Ratio", row.p99Ratio())
        .putFigures("percentileMillis", median.percentileMillis())
        .putEach(
            "seeds",
            row.bySeed(),
            result -> JsonFields.of("seed", result.seed()).putAll(figuresOf(result)));
  }

  /** A row for each seed. No cell holds text from the input, so none needs quoting. */
  @Override
  public void printCsv(PrintWriter out) {
    out.println("strategy,budget,utilisation,seed," + String.join(",", FIGURES.keySet()));
    for (StrategySummary row : summaries) {
      for (SimulationResult result : row.bySeed()) {
        Stream<Object> key =
            Stream.of(
                result.strategy(),
                row.budget().isPresent() ? result.budget() : "",
                result.utilisation(),
                result.seed());
        out.println(
            Stream.concat(
                    key, FIGURES.values().stream().map(figure -> figure.applyAsDouble(result)))
                .map(Object::toString)
                .collect(Collectors.joining(",")));
      }
    }
  }

  private static void addRow(Table table, StrategySummary row) {
    SimulationResult median = row.median();
    table.add(
        median.strategy(),
        row.budget().isPresent() ? median.budget() : "-",
        Table.figure(median.meanMillis()),
        Table.figure(median.p50Millis()),
        Table.figure(median.p99Millis()),
        Units.format("%.2f", row.meanRatio()),
        Units.format("%.2f", row.p99Ratio()),
        Table.figure(median.objective()),
        Units.format("%,.1f", median.moves()),
        Units.format("%,.1f", median.quickMoves()),
        Units.bytes(Math.round(median.bytes())),
        Units.format("%,.0f", median.overloadedNodes()));
  }

  private static JsonFields figuresOf(SimulationResult result) {
    JsonFields json = new JsonFields();
    FIGURES.forEach((name, figure) -> json.put(name, figure.applyAsDouble(result)));
    return json.put("quickMoves", result.quickMoves())
        .put("overloadedNodes", result.overloadedNodes());
  }
}
