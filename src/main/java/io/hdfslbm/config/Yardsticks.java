package io.hdfslbm.config;

/** The figures that several stages judge by. */
public final class Yardsticks {
  /**
   * A count of this many random reads has a standard error of a tenth, which is enough to scale a
   * model by.
   */
  public static final int MANY_READS = 100;

  /** This many have one of a fifth, which is enough to tell half from double. */
  public static final int SOME_READS = 25;

  /**
   * The standard errors for the best of many candidates, or for a question that is asked again and
   * again. Chance passes once in 700 tries.
   */
  public static final double ERRORS = 3;

  /**
   * Where no time is known, a node or a disk is hot with this many times the mean load. If the mean
   * one is half busy, a hot one has three times its wait.
   */
  public static final double HOT = 1.5;

  private Yardsticks() {}
}
