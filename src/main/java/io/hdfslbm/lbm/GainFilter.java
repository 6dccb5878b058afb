package io.hdfslbm.lbm;

/** Decides whether a move that would have gained on past reads is worth making. */
public interface GainFilter {
  /** The worth of a move that is not to be made. */
  double NOTHING = Double.NEGATIVE_INFINITY;

  /** The paper's: any gain is. */
  GainFilter AT_FACE_VALUE = (block, target, gain) -> gain;

  /**
   * How much of the gain to count on, or {@link #NOTHING}. Asked only of a gain above {@link
   * #leastGain}.
   */
  double worth(int block, int target, double gain);

  /** No move of the block pays unless it gains more than this. It spares the search most blocks. */
  default double leastGain(int block) {
    return Double.NEGATIVE_INFINITY;
  }

  /** At most the {@link #leastGain} of each block on the node. It spares the search most nodes. */
  default double leastGainOn(int node) {
    return Double.NEGATIVE_INFINITY;
  }

  /** Whether a move that gains so much still does if the target picks a bad disk. */
  default boolean survivesLanding(int block, int target, double gain) {
    return true;
  }

  /** All the tests together. */
  default boolean pays(int block, int target, double gain) {
    return gain > leastGain(block)
        && survivesLanding(block, target, gain)
        && worth(block, target, gain) > leastGain(block);
  }

  /** Hears of a move that was made, from this site. */
  default void moved(int block, int from) {}

  /** A move must pass both, and is worth the less. The cheaper test should come first. */
  default GainFilter and(GainFilter next) {
    GainFilter first = this;
    return new GainFilter() {
      @Override
      public double worth(int block, int target, double gain) {
        double worth = first.worth(block, target, gain);
        return worth == NOTHING ? NOTHING : Math.min(worth, next.worth(block, target, gain));
      }

      @Override
      public double leastGain(int block) {
        return Math.max(first.leastGain(block), next.leastGain(block));
      }

      @Override
      public double leastGainOn(int node) {
        return Math.max(first.leastGainOn(node), next.leastGainOn(node));
      }

      @Override
      public boolean survivesLanding(int block, int target, double gain) {
        return first.survivesLanding(block, target, gain)
            && next.survivesLanding(block, target, gain);
      }

      @Override
      public void moved(int block, int from) {
        first.moved(block, from);
        next.moved(block, from);
      }
    };
  }
}
