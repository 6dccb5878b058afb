package io.hdfslbm;

/** Asked between the steps of work that can take minutes. It throws once that work is in vain. */
@FunctionalInterface
public interface AbortCheck {
  AbortCheck NEVER = () -> {};

  void check();
}
