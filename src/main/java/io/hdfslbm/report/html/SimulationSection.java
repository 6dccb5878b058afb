package io.hdfslbm.report.html;

import io.hdfslbm.Units;
import io.hdfslbm.io.JsonObject;
import io.hdfslbm.plan.PlanFile;
import io.hdfslbm.plan.SavedPlan;
import io.hdfslbm.report.Table;
import io.hdfslbm.simulate.SimulationResult;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** The part of a page that shows the output of {@code simulate --format json}. */
final class SimulationSection {
  /** A simulated read that takes no time has no logarithm. */
  private static final double LEAST_MILLIS = 1e-3;

  private SimulationSection() {}

  static void draw(Html html, JsonObject simulation) {
    html.lead(simulation.text("headline", ""));
    html.add("<p>%s</p>", simulation.text("setting"));
    html.add(
        "<p class=\"note\">Medians over the seeds. %s</p>",
        simulation.text("speeds", "Trust the ratios to random and not the milliseconds."));
    Map<Double, List<JsonObject>> byUtilisation =
        simulation.objects("results").stream()
            .collect(
                Collectors.groupingBy(
                    result -> result.number("utilisation"), TreeMap::new, Collectors.toList()));
    byUtilisation.forEach(
        (utilisation, results) -> {
          html.add(
              "<h2>Read delay with the cluster %.0f%% busy in its busiest slot</h2>",
              100 * utilisation);
          drawDistributions(html, results);
          html.table(
              List.of(
                  "strategy", ">mean ms", ">p99 ms", ">mean ratio", ">p99 ratio", ">moves a round"),
              results.stream()
                  .map(
                      result ->
                          List.<Object>of(
                              name(result),
                              Table.figure(result.number("meanMillis")),
                              Table.figure(result.number("p99Millis")),
                              Units.format("%.2f", result.number("meanRatio")),
                              Units.format("%.2f", result.number("p99Ratio")),
                              Units.format("%,.1f", result.number("moves"))))
                  .toList());
        });
    if (simulation.has("firstRound")) {
      html.add("<h2>The first round of the first seed</h2>");
      SavedPlan plan = PlanFile.readSaved(simulation.object("firstRound"));
      new PlanSection(html, plan, plan::nameOf, List.of()).draw();
    }
  }

  private static void drawDistributions(Html html, List<JsonObject> results) {
    List<Chart.Line> lines = results.stream().map(SimulationSection::distribution).toList();
    DoubleSummaryStatistics delays =
        lines.stream().flatMap(line -> line.ys().stream()).mapToDouble(y -> y).summaryStatistics();
    Map<Double, String> ticks = new TreeMap<>();
    Map.of(0.0, "0", 50.0, "50", 90.0, "90", 99.0, "99", 99.9, "99.9")
        .forEach((percent, label) -> ticks.put(intoTail(percent), label));
    Chart.draw(
        html,
        new Chart.Axis("percentile of reads", 0, intoTail(99.9), ticks),
        Chart.Axis.ofPowers("Delay in ms", delays.getMin(), delays.getMax()),
        lines);
  }

  private static Chart.Line distribution(JsonObject result) {
    double[] millis = result.numbers("percentileMillis");
    if (millis.length != SimulationResult.PERCENTILES.size()) {
      throw result.invalid(
          "percentileMillis", "must have " + SimulationResult.PERCENTILES.size() + " numbers");
    }
    return new Chart.Line(
        name(result),
        SimulationResult.PERCENTILES.stream().map(SimulationSection::intoTail).toList(),
        Arrays.stream(millis).mapToObj(each -> Math.log10(Math.max(LEAST_MILLIS, each))).toList());
  }

  /** Gives each further nine the same room. */
  private static double intoTail(double percent) {
    return Math.log10(100 / (100 - percent));
  }

  private static String name(JsonObject result) {
    return result.text("strategy")
        + (result.has("budget") ? ", " + Units.count(result.count("budget"), "move") : "");
  }
}
