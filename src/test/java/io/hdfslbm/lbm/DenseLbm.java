package io.hdfslbm.lbm;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.BiPredicate;
import java.util.stream.IntStream;

/**
 * The paper to the letter: the matrices W and W', the table of all gains, and Algorithms 1 and 2.
 * It is the oracle for the planner.
 */
public final class DenseLbm {

  public record Choice(int block, int server, double gain) {}

  private final double[][] w;
  private final double[][] wPrime;
  private final int[] group;
  private final int[] y;
  private final int m;
  private final int n;

  /** Indexed by block, then server. */
  private final double[][] g;

  /**
   * Lines 1 and 2 of Algorithm 1.
   *
   * @param demand by block, then slot
   * @param group a negative number for a block that is in no group
   */
  public DenseLbm(double[][] demand, int[] group, int[] placement, int servers) {
    this.group = group;
    y = placement.clone();
    m = servers;
    n = y.length;
    w = new double[n][n];
    // Skipping zeros keeps this a fair baseline for the benchmark.
    int slots = demand[0].length;
    for (int slot = 0; slot < slots; slot++) {
      int t = slot;
      int[] active = IntStream.range(0, n).filter(i -> demand[i][t] > 0).toArray();
      double[] now = Arrays.stream(active).mapToDouble(i -> demand[i][t]).toArray();
      for (int a = 0; a < active.length; a++) {
        for (int b = 0; b < active.length; b++) {
          w[active[a]][active[b]] += now[a] * now[b] / slots;
        }
      }
    }
    wPrime = penalise();
    g = new double[n][m];
    for (int i = 0; i < n; i++) {
      double[] onServer = new double[m];
      for (int k = 0; k < n; k++) {
        onServer[y[k]] += k == i ? 0 : wPrime[i][k];
      }
      for (int j = 0; j < m; j++) {
        g[i][j] = j == y[i] ? Double.NEGATIVE_INFINITY : onServer[y[i]] - onServer[j];
      }
    }
  }

  private double[][] penalise() {
    double[] rowSum = new double[n];
    int[] alpha = new int[n];
    for (int i = 0; i < n; i++) {
      for (int k = 0; k < n; k++) {
        rowSum[i] += k != i && !areMates(i, k) ? w[i][k] : 0;
        alpha[i] += k == i || areMates(i, k) ? 1 : 0;
      }
    }
    double[][] penalised = new double[n][];
    for (int i = 0; i < n; i++) {
      penalised[i] = w[i].clone();
      for (int k = 0; k < n; k++) {
        if (areMates(i, k)) {
          penalised[i][k] = GroupPenalty.EPSILON + Math.max(rowSum[i], rowSum[k]) / (m - alpha[i]);
        }
      }
    }
    return penalised;
  }

  /** The paper's (17). */
  public double gainByDefinition(int i, int j) {
    return j == y[i] ? Double.NEGATIVE_INFINITY : weightOn(i, y[i]) - weightOn(i, j);
  }

  public double gain(int i, int j) {
    return g[i][j];
  }

  /** Lines 4 and 5 of Algorithm 1, among the moves that a veto lets through. */
  public Optional<Choice> best(BiPredicate<Integer, Integer> allowed) {
    Choice best = null;
    for (int i = 0; i < n; i++) {
      for (int j = 0; j < m; j++) {
        // Rounding in Algorithm 2 must not pass for a gain, and is far below epsilon.
        if (g[i][j] > (best == null ? GroupPenalty.EPSILON / 100 : best.gain)
            && allowed.test(i, j)) {
          best = new Choice(i, j, g[i][j]);
        }
      }
    }
    return Optional.ofNullable(best);
  }

  /** One turn of Algorithm 1. Returns false if it has converged. */
  public boolean step() {
    Optional<Choice> best = best((i, j) -> true);
    best.ifPresent(choice -> move(choice.block, choice.server));
    return best.isPresent();
  }

  /** Algorithm 2, and then line 7 of Algorithm 1. */
  public void move(int im, int jm) {
    int from = y[im];
    for (int i = 0; i < n; i++) {
      if (i == im) {
        continue;
      }
      for (int j = 0; j < m && (y[i] == from || y[i] == jm); j++) {
        if (j != y[i]) {
          g[i][j] += y[i] == from ? -wPrime[i][im] : wPrime[i][im];
        }
      }
      if (y[i] != from) {
        g[i][from] += wPrime[i][im];
      }
      if (y[i] != jm) {
        g[i][jm] -= wPrime[i][im];
      }
    }
    double change = weightOn(im, jm) - weightOn(im, from);
    for (int j = 0; j < m; j++) {
      if (j != from && j != jm) {
        g[im][j] += change;
      }
    }
    y[im] = jm;
    g[im][from] = gainByDefinition(im, from);
    g[im][jm] = Double.NEGATIVE_INFINITY;
  }

  public int[] placement() {
    return y.clone();
  }

  /** The paper's (6). */
  public double objective(int[] placement) {
    double sum = 0;
    for (int i = 0; i < n; i++) {
      sum += w[i][i] / 2;
      for (int k = 0; k < i; k++) {
        sum += placement[i] == placement[k] ? w[i][k] : 0;
      }
    }
    return sum;
  }

  /** The paper's (7). */
  public boolean isFeasible(int[] placement) {
    return IntStream.range(0, n)
        .noneMatch(
            i ->
                IntStream.range(0, i)
                    .anyMatch(k -> areMates(i, k) && placement[i] == placement[k]));
  }

  /** The least objective of all feasible placements. */
  public double optimumByBruteForce() {
    return optimum(new int[n], 0, 0);
  }

  /** Servers are alike, so a block need try only those in use and one more. */
  private double optimum(int[] placement, int block, int serversUsed) {
    if (block == n) {
      return isFeasible(placement) ? objective(placement) : Double.POSITIVE_INFINITY;
    }
    double least = Double.POSITIVE_INFINITY;
    for (int j = 0; j < Math.min(m, serversUsed + 1); j++) {
      placement[block] = j;
      least = Math.min(least, optimum(placement, block + 1, Math.max(serversUsed, j + 1)));
    }
    return least;
  }

  /** The paper's (19), by way of its (23). */
  public double ratio(int alpha) {
    double all = Arrays.stream(w).flatMapToDouble(Arrays::stream).sum();
    double diagonal = IntStream.range(0, n).mapToDouble(i -> w[i][i]).sum();
    return 1 + (all / diagonal - 1) / (m - alpha + 1);
  }

  private double weightOn(int i, int server) {
    double sum = 0;
    for (int k = 0; k < n; k++) {
      sum += k != i && y[k] == server ? wPrime[i][k] : 0;
    }
    return sum;
  }

  private boolean areMates(int i, int k) {
    return i != k && group[i] >= 0 && group[i] == group[k];
  }
}
