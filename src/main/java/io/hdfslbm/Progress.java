package io.hdfslbm;

import java.util.function.Supplier;

/** Where long work tells the admin what it is doing. */
public interface Progress {
  /** Discards everything. */
  Progress NONE = line -> {};

  /** Shows a line. */
  void say(String line);

  /** Shows a line only if nothing has been shown for a while. Cheap enough to call in a loop. */
  default void tick(Supplier<String> line) {}

  default void warn(String line) {
    say("Warning: " + line);
  }

  /** Warns of something that went wrong, but does not end the work. */
  default void warn(String what, Throwable cause) {
    warn(what + ": " + LbmException.gist(cause) + ".");
  }
}
