package io.hdfslbm.simulate;

import com.fasterxml.jackson.databind.JsonNode;
import io.hdfslbm.Units;
import io.hdfslbm.testing.Cli;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The figures from {@code simulate}. Takes a folder for the plots, and then CSV traces. */
public final class TraceBenchmark {
  private static final List<String> PLOTTED = List.of("mean-greedy", "lbm", "auto");

  private TraceBenchmark() {}

  public static void main(String[] args) throws IOException {
    List<String> traces = List.of(args).subList(1, args.length);
    DoubleSummaryStatistics logRatios = new DoubleSummaryStatistics();
    double[] moves = new double[2];
    for (String trace : traces) {
      for (String layout : List.of("stripe", "cell")) {
        Map<String, JsonNode> rows =
            show(
                Path.of(trace).getFileName() + ", " + layout, "--trace", trace, "--layout", layout);
        for (int seed = 0; seed < 5; seed++) {
          JsonNode auto = rows.get("auto").get("seeds").get(seed);
          JsonNode lbm = rows.get("lbm").get("seeds").get(seed);
          logRatios.accept(
              Math.log(auto.get("p99Millis").asDouble() / lbm.get("p99Millis").asDouble()));
          moves[0] += auto.get("moves").asDouble();
          moves[1] += lbm.get("moves").asDouble();
        }
      }
    }
    System.out.println(
        Units.format(
            "auto against lbm: p99 ratio %.3f (geometric mean of %d), with %.0f%% of the moves",
            Math.exp(logRatios.getAverage()), logRatios.getCount(), 100 * moves[0] / moves[1]));
    for (String layout : List.of("stripe", "cell")) {
      show(
          "uniform, " + layout,
          "--synthetic",
          "uniform",
          "--layout",
          layout,
          "--strategies",
          "lbm,auto");
    }
    show(
        "the paper's setting, first trace",
        "--trace",
        traces.get(0),
        "--layout",
        "paper",
        "--degraded-rate",
        "0.05");
    plot(
        Path.of(args[0], "budget.svg"),
        traces.get(0),
        "--budgets",
        "budget",
        "moves allowed a round",
        List.of("0", "1", "2", "5", "10", "20", "40"));
    plot(
        Path.of(args[0], "utilisation.svg"),
        traces.get(0),
        "--utilisation",
        "utilisation",
        "utilisation in the busiest slot",
        List.of("0.1", "0.3", "0.5", "0.7", "0.9"));
  }

  private static Map<String, JsonNode> show(String title, String... options) throws IOException {
    Map<String, JsonNode> rows = new LinkedHashMap<>();
    simulate(options).forEach(row -> rows.put(row.get("strategy").asText(), row));
    System.out.println(title + ": mean and p99 relative to random, and moves a round");
    rows.forEach(
        (name, row) ->
            System.out.println(
                Units.format(
                    "  %-13s %.2f  %.2f  %6.1f",
                    name,
                    row.get("meanRatio").asDouble(),
                    row.get("p99Ratio").asDouble(),
                    row.get("moves").asDouble())));
    return rows;
  }

  private static void plot(
      Path file, String trace, String option, String field, String label, List<String> xs)
      throws IOException {
    Map<String, double[]> lines = new LinkedHashMap<>();
    PLOTTED.forEach(name -> lines.put(name, new double[xs.size()]));
    for (JsonNode row :
        simulate(
            "--trace",
            trace,
            "--strategies",
            String.join(",", PLOTTED),
            option,
            String.join(",", xs))) {
      if (lines.containsKey(row.get("strategy").asText())) {
        lines.get(row.get("strategy").asText())[xs.indexOf(row.get(field).asText())] =
            row.get("p99Ratio").asDouble();
      }
    }
    LineChart.write(file, "p99 relative to random placement, full stripes", label, xs, lines);
    System.out.println("Wrote " + file);
  }

  private static JsonNode simulate(String... options) throws IOException {
    return Cli.run(
            Stream.concat(
                    Stream.of("simulate", "--slot", "60s", "--format", "json"),
                    Arrays.stream(options))
                .toArray())
        .assertOk()
        .json()
        .get("results");
  }
}
