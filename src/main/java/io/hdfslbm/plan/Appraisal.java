package io.hdfslbm.plan;

/** How much of a move's gain on past reads counts toward choosing it. */
interface Appraisal {
  /** The paper's: all of it. */
  Appraisal AT_FACE_VALUE = (block, target, gain) -> gain;

  /** Never more than the gain, so that the search's upper bounds hold. */
  double worth(int block, int target, double gain);

  /** False if no move of the block can be worth anything. */
  default boolean mayBeWorthMoving(int block) {
    return true;
  }

  /** Hears of a move just before it is made. */
  default void moving(int block, int target) {}
}
