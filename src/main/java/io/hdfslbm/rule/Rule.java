package io.hdfslbm.rule;

/** One condition on a move. What does not depend on the target is asked once for all targets. */
interface Rule {
  default Verdict judge(Departure departure) {
    return Verdict.YES;
  }

  /** Asked only after every rule has allowed the departure. */
  default Verdict judge(Move move) {
    return Verdict.YES;
  }
}
