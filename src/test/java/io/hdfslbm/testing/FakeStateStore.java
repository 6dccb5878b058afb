package io.hdfslbm.testing;

import io.hdfslbm.LbmException;
import io.hdfslbm.Reason;
import io.hdfslbm.state.PauseNotice;
import io.hdfslbm.state.StateStore;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.BiConsumer;

/** The state folder in memory. */
public final class FakeStateStore implements StateStore {
  private record File(ByteArrayOutputStream bytes, Instant modified) {}

  private final Clock clock;
  private final NavigableMap<String, File> files = new TreeMap<>();
  private Lease holder;
  private boolean leased;

  /** Null unless moves are paused. */
  public PauseNotice pause;

  /** Hears of the bytes that reach a file that still exists. */
  public BiConsumer<String, byte[]> onWrite = (name, bytes) -> {};

  public FakeStateStore(Clock clock) {
    this.clock = clock;
  }

  /** The holder does not notice until another process has taken the lock. */
  public void letLeaseLapse() {
    leased = false;
  }

  public boolean isHeldBy(Lease lease) {
    return holder == lease;
  }

  public boolean has(String name) {
    return files.containsKey(name);
  }

  @Override
  public List<Entry> list(String folder) {
    return files.subMap(folder + "/", folder + "0").entrySet().stream()
        .map(
            file ->
                new Entry(file.getKey(), file.getValue().bytes.size(), file.getValue().modified))
        .toList();
  }

  @Override
  public InputStream open(String name) throws IOException {
    if (!has(name)) {
      throw new FileNotFoundException(name);
    }
    return new ByteArrayInputStream(files.get(name).bytes.toByteArray());
  }

  @Override
  public void replace(String name, Content content) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    content.writeTo(bytes);
    files.put(name, new File(bytes, clock.instant()));
    onWrite.accept(name, bytes.toByteArray());
  }

  @Override
  public void createOnce(String name, Content content) throws IOException {
    if (!has(name)) {
      replace(name, content);
    }
  }

  @Override
  public void halt(String problem, String remedy) {
    pause = new PauseNotice(clock.instant(), "by hdfs-lbm", Optional.of(problem + "\n" + remedy));
  }

  /** As when the folder is deleted. */
  public void wipe() {
    files.clear();
    holder = null;
    leased = false;
    pause = null;
  }

  @Override
  public Appender create(String name) throws IOException {
    if (has(name)) {
      throw new IOException(name + " exists");
    }
    touch(name);
    File file = files.get(name);
    return new Appender() {
      /** As in HDFS, a writer does not notice that its file was replaced. */
      @Override
      public void append(byte[] bytes) {
        file.bytes.writeBytes(bytes);
        if (file.equals(files.get(name))) {
          onWrite.accept(name, bytes);
        }
      }

      @Override
      public void close() {
        files.replace(name, file, new File(file.bytes, clock.instant()));
      }
    };
  }

  @Override
  public void touch(String name) {
    files.put(name, new File(new ByteArrayOutputStream(), clock.instant()));
  }

  @Override
  public void recover(String name) {}

  @Override
  public void delete(String name) {
    files.remove(name);
  }

  @Override
  public void sweep(String folder, Instant now) {}

  @Override
  public Lease lock() {
    if (leased) {
      throw new LbmException(Reason.LOCK_HELD, "Another hdfs-lbm holds the lock.", "Wait.");
    }
    leased = true;
    holder =
        new Lease() {
          @Override
          public void checkHeld() {
            if (!isHeldBy(this)) {
              throw new LbmException(Reason.LOCK_HELD, "This process has lost the lock.", "Wait.");
            }
          }

          @Override
          public void close() {
            leased &= !isHeldBy(this);
          }
        };
    return holder;
  }

  @Override
  public Optional<PauseNotice> pauseNotice() {
    return Optional.ofNullable(pause);
  }
}
