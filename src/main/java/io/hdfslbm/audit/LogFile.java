package io.hdfslbm.audit;

import io.hdfslbm.LbmException;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;

/**
 * A log on some file system.
 *
 * @param name how messages refer to it
 * @param identity the same for every spelling of the name
 */
public record LogFile(String name, URI identity, Opener opener) {
  /** Opens the raw bytes. */
  @FunctionalInterface
  public interface Opener {
    InputStream open() throws IOException;
  }

  static LbmException unreadable(String name, Exception cause) {
    return LbmException.badInput(
            "Cannot read the audit log " + name + ": " + LbmException.gist(cause) + ".",
            "Check that it is whole and that you may read it, or leave it out of --audit-log.")
        .causedBy(cause);
  }
}
