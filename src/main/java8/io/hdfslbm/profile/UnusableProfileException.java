package io.hdfslbm.profile;

/** A profile that placement must do without. */
public final class UnusableProfileException extends Exception {
  private static final long serialVersionUID = 1;

  /** Why. */
  public enum Cause {
    CORRUPT,
    OVERSIZED,
    NEWER
  }

  private final Cause kind;

  UnusableProfileException(Cause kind, String problem) {
    super(problem);
    this.kind = kind;
  }

  public Cause kind() {
    return kind;
  }
}
