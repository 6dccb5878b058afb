package io.hdfslbm.rule;

import java.util.Collections;
import java.util.List;

/**
 * The arithmetic of the rack rule, for any kind of failure domain. The NameNode loads this class,
 * so it is Java 8 and depends on nothing.
 */
public final class Spread {
  /** How a move would weaken a group. */
  public enum Loss {
    NONE,
    /** The target's domain would hold more blocks than any does now. */
    FULLER,
    /** The source's domain would be left empty, and the target's is not new. */
    FEWER
  }

  private Spread() {}

  /** Judges a move between two domains, given the domain of each of the group's blocks. */
  public static Loss of(List<String> domains, String source, String target) {
    if (source.equals(target)) {
      return Loss.NONE;
    }
    int inTarget = Collections.frequency(domains, target);
    if (inTarget > 0 && inTarget >= fullest(domains)) {
      return Loss.FULLER;
    }
    return inTarget > 0 && Collections.frequency(domains, source) == 1 ? Loss.FEWER : Loss.NONE;
  }

  private static int fullest(List<String> domains) {
    int fullest = 0;
    for (String domain : domains) {
      fullest = Math.max(fullest, Collections.frequency(domains, domain));
    }
    return fullest;
  }
}
