package io.hdfslbm.state;

import io.hdfslbm.cluster.HdfsPaths;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/**
 * The files that hdfs-lbm keeps for one nameservice. A name is relative to their folder, unless it
 * starts with a slash.
 */
public interface StateStore {
  /** A file in the folder. */
  record Entry(String name, long bytes, Instant modified) {}

  /** Writes a file, and may close the stream. */
  @FunctionalInterface
  interface Content {
    void writeTo(OutputStream out) throws IOException;
  }

  /** A file that grows. */
  interface Appender extends AutoCloseable {
    /** Returns once the bytes are on the DataNodes' disks. */
    void append(byte[] bytes) throws IOException;

    @Override
    void close();
  }

  /** The right to move blocks. */
  interface Lease extends AutoCloseable {
    /**
     * Throws {@link LbmException} if it lapsed, say in a long pause, and another process has taken
     * it.
     */
    void checkHeld() throws IOException;

    /**
     * Never fails: what cannot be released now lapses, and the results of the round matter more.
     */
    @Override
    void close();
  }

  /** How a message refers to a file. */
  static String pathOf(String name) {
    return HdfsPaths.child(HdfsPaths.STATE, name);
  }

  /** In the order of their names. Empty if there is no such folder. */
  List<Entry> list(String folder) throws IOException;

  InputStream open(String name) throws IOException;

  /** Replaces a file in one step, so that a reader sees the old content or the new. */
  void replace(String name, Content content) throws IOException;

  /** Makes a file in one step, unless there is one of that name. */
  void createOnce(String name, Content content) throws IOException;

  /** Fails if the file exists. */
  Appender create(String name) throws IOException;

  /** Makes an empty file whose modification time is now. */
  void touch(String name) throws IOException;

  /** Has the NameNode close a file whose writer is gone. That takes some seconds. */
  void recover(String name) throws IOException;

  void delete(String name) throws IOException;

  /** Deletes the drafts that crashes have left in a folder. */
  void sweep(String folder, Instant now) throws IOException;

  /** Throws {@link LbmException} if another process holds the lock. */
  Lease lock() throws IOException;

  /** Empty unless moves are paused. */
  Optional<PauseNotice> pauseNotice() throws IOException;

  /** Pauses moves for a fault, until an admin resumes them. The words must name no user's file. */
  void halt(String problem, String remedy) throws IOException;
}
