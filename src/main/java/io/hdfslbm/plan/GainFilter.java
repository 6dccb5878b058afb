package io.hdfslbm.plan;

/** Decides whether a move that would have gained on past reads is worth making. */
interface GainFilter {
  /** The paper's: any gain is. */
  GainFilter AT_FACE_VALUE = (block, target, gain) -> true;

  /** Asked only of a gain above {@link #leastGain}. */
  boolean pays(int block, int target, double gain);

  /** No move of the block pays unless it gains more than this. It spares the search most blocks. */
  default double leastGain(int block) {
    return Double.NEGATIVE_INFINITY;
  }

  /** Hears of a move just before it is made. */
  default void moving(int block, int target) {}
}
