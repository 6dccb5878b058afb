package io.hdfslbm.journal;

import io.hdfslbm.LbmException;
import io.hdfslbm.Reason;
import io.hdfslbm.cluster.HdfsPaths;
import io.hdfslbm.state.StateStore;
import java.io.Closeable;
import java.io.IOException;

/** A round's file while the round runs. */
public final class JournalWriter implements Closeable {
  private final long number;
  private final StateStore.Appender out;

  JournalWriter(long number, StateStore.Appender out) {
    this.number = number;
    this.out = out;
  }

  public long number() {
    return number;
  }

  /** Returns once the entry is on the DataNodes' disks. */
  public void record(RoundRecord.Entry entry) {
    try {
      out.append(JournalFile.line(entry));
    } catch (IOException e) {
      throw unwritable(e);
    }
  }

  public void end(RoundRecord.End end) throws IOException {
    out.append(JournalFile.line(end));
  }

  @Override
  public void close() {
    out.close();
  }

  private static LbmException unwritable(IOException cause) {
    return new LbmException(
            Reason.JOURNAL_UNUSABLE,
            "The journal could not be written: " + LbmException.gist(cause) + ".",
            "No block moves without it. Check that HDFS takes writes, and that "
                + HdfsPaths.STATE
                + " is within its quotas, and run again.")
        .causedBy(cause);
  }
}
