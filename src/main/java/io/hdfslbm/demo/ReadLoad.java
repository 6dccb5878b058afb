package io.hdfslbm.demo;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Throwables;
import com.google.common.util.concurrent.Uninterruptibles;
import io.hdfslbm.LbmException;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.Collectors;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FileSystem;

/**
 * Whole-file reads that arrive at random, at a steady mean rate. The load is open-loop: a read
 * starts when it is due, however slow the others are, and its latency counts from then.
 */
final class ReadLoad {
  static final int EAGER_READERS = 16;

  /** A DataNode's limit lets a burst through at first, which is not counted. */
  static final Duration BURST = Duration.ofSeconds(2);

  private static final Duration SUSTAINED = Duration.ofSeconds(6);

  private record Arrival(long nanos, Dataset.File file) {}

  private final List<Arrival> arrivals = new ArrayList<>();

  ReadLoad(Dataset dataset, double readsPerSecond, Duration length, Random random) {
    int reads = (int) Math.ceil(readsPerSecond * (double) length.toSeconds());
    for (int read = 0; read < reads; read++) {
      arrivals.add(new Arrival(random.nextLong(length.toNanos()), dataset.fileOfRead(read)));
    }
    arrivals.sort(Comparator.comparingLong(Arrival::nanos));
  }

  /** The reads a second that readers get if each starts its next read at once. */
  static double sustainedRate(Dataset dataset, FileSystem fs) throws IOException {
    AtomicLong started = new AtomicLong();
    LongAdder counted = new LongAdder();
    long from = System.nanoTime() + BURST.toNanos();
    long until = from + SUSTAINED.toNanos();
    ExecutorService readers = Executors.newCachedThreadPool();
    try {
      List<Future<Double>> done = new ArrayList<>();
      for (int i = 0; i < EAGER_READERS; i++) {
        done.add(
            readers.submit(
                () -> {
                  for (long now = System.nanoTime(); now < until; ) {
                    var unused = read(fs, dataset.fileOfRead(started.getAndIncrement()), now);
                    now = System.nanoTime();
                    counted.add(now >= from && now < until ? 1 : 0);
                  }
                  return 0.0;
                }));
      }
      var unused = resultsOf(done);
      return (double) counted.sum() / (double) SUSTAINED.toSeconds();
    } finally {
      readers.shutdownNow();
    }
  }

  Map<String, Double> readsByPath() {
    return arrivals.stream()
        .collect(Collectors.toMap(arrival -> arrival.file.path(), arrival -> 1.0, Double::sum));
  }

  /** Returns each read's latency in milliseconds. Fails if any read fails or gets wrong bytes. */
  double[] run(FileSystem fs) throws IOException {
    ExecutorService readers = Executors.newCachedThreadPool();
    try {
      List<Future<Double>> reads = new ArrayList<>();
      long start = System.nanoTime();
      for (Arrival arrival : arrivals) {
        long due = start + arrival.nanos;
        Uninterruptibles.sleepUninterruptibly(due - System.nanoTime(), TimeUnit.NANOSECONDS);
        reads.add(readers.submit(() -> read(fs, arrival.file, due)));
      }
      return resultsOf(reads);
    } finally {
      readers.shutdownNow();
    }
  }

  private static double[] resultsOf(List<Future<Double>> reads) throws IOException {
    double[] results = new double[reads.size()];
    try {
      for (int i = 0; i < results.length; i++) {
        results[i] = requireNonNull(Uninterruptibles.getUninterruptibly(reads.get(i)));
      }
    } catch (ExecutionException e) {
      throw new IOException("A read failed: " + LbmException.gist(Throwables.getRootCause(e)), e);
    }
    return results;
  }

  private static double read(FileSystem fs, Dataset.File file, long dueNanos) throws IOException {
    byte[] content = new byte[file.content().length];
    try (FSDataInputStream in = fs.open(new org.apache.hadoop.fs.Path(file.path()))) {
      in.readFully(content);
    }
    double millis = (System.nanoTime() - dueNanos) / 1e6;
    if (!Arrays.equals(content, file.content())) {
      throw new IOException(file.path() + " came back with wrong bytes");
    }
    return millis;
  }
}
