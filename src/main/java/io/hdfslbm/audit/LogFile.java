package io.hdfslbm.audit;

import io.hdfslbm.LbmException;
import io.hdfslbm.io.Source;
import io.hdfslbm.io.TextInput;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.util.Arrays;

/**
 * A log on some file system, as it was when it was found.
 *
 * @param name how messages refer to it
 * @param identity the same for every spelling of the name
 * @param bytes its stored length, or {@link #STREAM}
 */
public record LogFile(String name, URI identity, long bytes, long modifiedMillis, Source source) {
  /** The length of what can be read only once, such as a pipe. */
  static final long STREAM = -1;

  private static final long LONGEST_HOLE = 1L << 30;

  static LogFile ofStream(String name, URI identity, Source source) {
    return new LogFile(name, identity, STREAM, System.currentTimeMillis(), source);
  }

  public boolean isLocal() {
    return "file".equals(identity.getScheme());
  }

  /** Its text, in UTF-8. */
  public InputStream open() throws IOException {
    InputStream raw = source.open();
    try {
      return TextInput.decode(pastHole(new BufferedInputStream(raw)));
    } catch (IOException | RuntimeException e) {
      raw.close();
      throw e;
    }
  }

  /** A writer that goes on at its old position after a truncation leaves zeros before it. */
  private InputStream pastHole(BufferedInputStream in) throws IOException {
    byte[] zeros = new byte[4096];
    for (long hole = 0; hole < Math.min(bytes, LONGEST_HOLE); hole += zeros.length) {
      in.mark(zeros.length);
      int text = Arrays.mismatch(in.readNBytes(zeros.length), zeros);
      if (text >= 0) {
        in.reset();
        // UTF-16 and some codecs start with a few zeros of their own.
        in.skipNBytes(hole + text > Long.BYTES ? text : 0);
        break;
      }
    }
    return in;
  }

  public static LbmException unreadable(String name, Exception cause) {
    return LbmException.badInput(
            "Cannot read the log " + name + ": " + LbmException.gist(cause) + ".",
            "Check that it is whole and that you may read it, or leave it out.")
        .causedBy(cause);
  }
}
