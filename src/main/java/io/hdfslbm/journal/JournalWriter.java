package io.hdfslbm.journal;

import io.hdfslbm.LbmException;
import io.hdfslbm.Reason;
import io.hdfslbm.cluster.HdfsPaths;
import io.hdfslbm.state.StateStore;
import java.io.ByteArrayOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.util.List;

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

  /** Returns once the entries are on the DataNodes' disks. */
  public void record(List<RoundRecord.Entry> entries) {
    try {
      ByteArrayOutputStream lines = new ByteArrayOutputStream();
      for (RoundRecord.Entry entry : entries) {
        lines.write(JournalFile.line(entry));
      }
      out.append(lines.toByteArray());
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
