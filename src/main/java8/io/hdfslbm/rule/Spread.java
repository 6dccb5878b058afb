package io.hdfslbm.rule;

import java.util.Collections;
import java.util.List;

/**
 * The arithmetic of the rack rule, for any kind of failure domain. The planner, the mover and the
 * placement policy share it, so it is Java 8 and depends on nothing.
 */
public final class Spread {
  /** How a move would weaken a group. */
  public enum Loss {
    NONE,
    /** The target's domain would hold more blocks than any does now. */
    FULLER,
    /** The source's domain would be left empty, and the target's is not new. */
    FEWER,
    /** The group would no longer survive the loss of the target's domain, as in 4/3/2 to 4/4/1. */
    FATAL
  }

  private Spread() {}

  /** Judges a move between two domains, given the domain of each of the group's blocks. */
  public static Loss of(List<String> domains, int parity, String source, String target) {
    int inTarget = Collections.frequency(domains, target);
    if (source.equals(target) || inTarget == 0) {
      return Loss.NONE;
    }
    if (inTarget >= fullest(domains)) {
      return Loss.FULLER;
    }
    if (Collections.frequency(domains, source) == 1) {
      return Loss.FEWER;
    }
    return inTarget == parity ? Loss.FATAL : Loss.NONE;
  }

  private static int fullest(List<String> domains) {
    int fullest = 0;
    for (String domain : domains) {
      fullest = Math.max(fullest, Collections.frequency(domains, domain));
    }
    return fullest;
  }
}
