package io.hdfslbm.testing;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.util.concurrent.Uninterruptibles;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Predicate;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.io.IOUtils;

/**
 * Clients that keep checking the bytes of some files. Closing fails if any had an error.
 *
 * <p>A new stream has fresh locations, and so cannot be hurt by a move. Each file therefore also
 * has four streams that stay open: a positional and a sequential one that keep reading, and two
 * more that read once at the start and once at the end.
 */
public final class Readers implements AutoCloseable {
  private static final int PIECES = 8;
  private static final Duration LEAST_PAUSE = Duration.ofMillis(20);

  private final FileSystem fs;
  private final int bytes;
  private final Predicate<OpenFile.Failure> excused;
  private final Random random = new Random(1);
  private final Thread thread = new Thread(this::read, "reader");
  private final List<String> errors = new CopyOnWriteArrayList<>();
  private final AtomicLong reads = new AtomicLong();
  private final Set<List<String>> everDead = ConcurrentHashMap.newKeySet();

  /** Odd during an outage that the test itself causes. */
  private final AtomicLong outages = new AtomicLong();

  /** The busy two come first. Only the thread uses it. */
  private final Map<String, List<OpenFile>> streams = new HashMap<>();

  private final Map<String, byte[]> contents = new HashMap<>();

  private volatile List<String> paths;
  private volatile boolean renewing;
  private volatile boolean waking;
  private volatile boolean closed;

  private interface Reading {
    void run() throws IOException;
  }

  /**
   * Each file must have {@link LiveCluster#content} of this length. Returns once all streams are
   * open.
   */
  public Readers(FileSystem fs, List<String> paths, long bytes) throws Exception {
    this(fs, paths, bytes, failure -> false);
  }

  /** The same, but a stream whose failure is excused is opened again. */
  public Readers(FileSystem fs, List<String> paths, long bytes, Predicate<OpenFile.Failure> excused)
      throws Exception {
    this.fs = fs;
    this.excused = excused;
    this.paths = paths;
    this.bytes = Math.toIntExact(bytes);
    thread.setDaemon(true);
    thread.start();
    awaitReads(paths.size());
  }

  /** Returns once no stream of the earlier files is open. */
  public void switchTo(List<String> newPaths) throws Exception {
    paths = newPaths;
    awaitReads(1 + newPaths.size());
  }

  /**
   * A stream never forgives a node that was down, so without this it could not outlive many such
   * faults.
   */
  public void renewStreams() throws Exception {
    renewing = true;
    Await.until("the old streams are closed", () -> !renewing);
    awaitReads(paths.size());
  }

  /** Has the idle streams read too. A client that refreshes takes them on from then. */
  public void wakeIdleStreams() throws Exception {
    waking = true;
    Await.until("the idle streams have read", () -> !waking);
  }

  public void awaitReads(int more) throws Exception {
    long wanted = reads.get() + more;
    Await.until("readers have read on", () -> reads.get() >= wanted || !errors.isEmpty());
    assertThat(errors).isEmpty();
  }

  /**
   * While the NameNode is away, reads may fail, but still may not return wrong bytes. The open
   * streams lie idle meanwhile, because they would keep the incomplete locations that a starting
   * NameNode gives.
   */
  public void duringOutage(Callable<?> outage) throws Exception {
    outages.incrementAndGet();
    awaitReads(2);
    outage.call();
    awaitReads(2 * paths.size());
    outages.incrementAndGet();
  }

  /** Whether any of its streams of that file has ever taken the node for dead. */
  public boolean hasTakenForDead(String path, String node) {
    return everDead.contains(List.of(path, node));
  }

  public long reads() {
    return reads.get();
  }

  private void read() {
    for (int turn = 0; !closed; turn++) {
      if (renewing) {
        finishAllBut(List.of());
        renewing = false;
      }
      if (waking) {
        List.copyOf(streams.keySet()).forEach(this::readThrough);
        waking = false;
      }
      List<String> current = paths;
      finishAllBut(current);
      contents.keySet().retainAll(current);
      String path = current.get(turn % current.size());
      long start = System.nanoTime();
      attempt(path, () -> readOnce(path));
      // The cluster under test needs the cores more.
      LockSupport.parkNanos(Math.max(LEAST_PAUSE.toNanos(), System.nanoTime() - start));
    }
    finishAllBut(List.of());
  }

  private void readOnce(String path) throws IOException {
    byte[] content = contents.computeIfAbsent(path, each -> LiveCluster.content(each, bytes));
    try (OpenFile fresh = new OpenFile(fs, path, content, false)) {
      fresh.read(0, bytes);
    }
    if (outages.get() % 2 == 0) {
      readOn(path, content);
    }
    reads.incrementAndGet();
  }

  private void readOn(String path, byte[] content) throws IOException {
    List<OpenFile> open = streams.computeIfAbsent(path, each -> new ArrayList<>());
    while (open.size() < 4) {
      open.add(new OpenFile(fs, path, content, open.size() % 2 == 0));
      open.get(open.size() - 1).readAll(bytes / PIECES, random);
    }
    OpenFile busy = open.get(random.nextInt(2));
    busy.read(random.nextInt(bytes), bytes / PIECES);
    busy.deadNodes().forEach(node -> everDead.add(List.of(path, node)));
  }

  private void finishAllBut(List<String> kept) {
    for (String path : List.copyOf(streams.keySet())) {
      if (!kept.contains(path)) {
        readThrough(path);
        closeStreams(path);
      }
    }
  }

  private void readThrough(String path) {
    attempt(
        path,
        () -> {
          for (OpenFile stream : streams.get(path)) {
            // The first pass finds the nodes that gave up a block, and the second does without
            // them.
            stream.readAll(bytes / PIECES, random);
            stream.readAll(bytes / PIECES, random);
          }
        });
  }

  private void attempt(String path, Reading reading) {
    long outagesBefore = outages.get();
    try {
      reading.run();
    } catch (IOException | RuntimeException | AssertionError e) {
      if (e instanceof AssertionError
          || (outagesBefore % 2 == 0 && outages.get() == outagesBefore)) {
        if (!(e instanceof OpenFile.Failure failure && excused.test(failure))) {
          errors.add(path + ": " + e);
        }
        closeStreams(path);
      }
    }
  }

  private void closeStreams(String path) {
    streams.getOrDefault(path, List.of()).forEach(IOUtils::closeStream);
    streams.remove(path);
  }

  @Override
  public void close() {
    closed = true;
    Uninterruptibles.joinUninterruptibly(thread);
    assertThat(errors).isEmpty();
  }
}
