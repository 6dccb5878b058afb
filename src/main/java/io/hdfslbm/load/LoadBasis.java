package io.hdfslbm.load;

import com.google.common.primitives.Doubles;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * What a workload's load came from.
 *
 * @param fit null unless the counters were fitted
 */
public record LoadBasis(Source source, @Nullable Fit fit) {
  public static final LoadBasis OPENS = new LoadBasis(Source.OPENS, null);

  /**
   * A good fit leaves no more unexplained than chance does in {@code Yardsticks.MANY_READS} reads.
   * A poor one leaves three times that.
   */
  private static final double GOOD = 0.9;

  private static final double POOR = 0.7;

  /** The best evidence that there was. */
  public enum Source {
    OPENS,
    COUNTERS,
    TRACE,
    PLUGIN;

    /** The plugin's slots of more than a second ended at least this many times their length ago. */
    public static final int AGE_OVER_LENGTH = 10;

    /**
     * Whether it counts every read of a node that it covers, if need be for no block. A trace may
     * have gaps.
     */
    public boolean isComplete() {
      return this == PLUGIN;
    }

    /** How much earlier or later than its slot a read may have been, in slots. */
    public int blur(Window window, int slot) {
      return this == PLUGIN ? (window.slots() - slot) / AGE_OVER_LENGTH : 0;
    }

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /**
   * How well the opens explain the counters.
   *
   * @param nodes those that had counters in the window
   * @param silentNodes the live ones that had neither counters nor a trace
   * @param explained how nearly the opens account for each node's counted load, from 0 to 1
   * @param fixedShare the share of all load that belongs to no file, and so cannot move
   */
  public record Fit(int nodes, int silentNodes, double explained, double fixedShare) {}

  /**
   * How far {@code auto} relies on the model, from 0 to 1. The worse the fit, the less is known of
   * which blocks carry the load.
   */
  public double trust() {
    return fit == null ? 1 : Doubles.constrainToRange((fit.explained - POOR) / (GOOD - POOR), 0, 1);
  }
}
