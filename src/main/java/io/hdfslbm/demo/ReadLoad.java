package io.hdfslbm.demo;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Throwables;
import com.google.common.util.concurrent.Uninterruptibles;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.hdfslbm.LbmException;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Predicate;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FileSystem;

/**
 * Whole-file reads that arrive at random, at a steady mean rate. The load is open-loop: a read
 * starts when it is due, however slow the others are, and its latency counts from then.
 */
final class ReadLoad {
  static final int EAGER_READERS = 48;

  /** The queues fill in this time, which is not counted. */
  private static final Duration BURST = Duration.ofSeconds(1);

  private static final Duration SUSTAINED = Duration.ofSeconds(4);

  private ReadLoad() {}

  @CanIgnoreReturnValue
  static double[] during(
      Duration length, Dataset dataset, double readsPerSecond, Random random, FileSystem fs)
      throws IOException {
    return until(passed -> passed.compareTo(length) >= 0, dataset, readsPerSecond, random, fs);
  }

  /** The reads a second that readers get if each starts its next read at once. */
  static double sustainedRate(Dataset dataset, FileSystem fs) throws IOException {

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
                    var unused =
                        read(fs, dataset.fileAt(ThreadLocalRandom.current().nextDouble()), now);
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

  /**
   * Reads until the condition holds, which is told how long that has gone on. Returns each read's
   * latency in milliseconds. Fails if any read fails or gets wrong bytes.
   */
  static double[] until(
      Predicate<Duration> isOver,
      Dataset dataset,
      double readsPerSecond,
      Random random,
      FileSystem fs)
      throws IOException {
    ExecutorService readers = Executors.newCachedThreadPool();
    try {
      List<Future<Double>> reads = new ArrayList<>();
      long start = System.nanoTime();
      for (long nanos = 0;
          reads.isEmpty() || !isOver.test(Duration.ofNanos(nanos));
          nanos += (long) (1e9 * random.nextExponential() / readsPerSecond)) {
        long due = start + nanos;
        Dataset.File file = dataset.fileAt(random.nextDouble());
        Uninterruptibles.sleepUninterruptibly(due - System.nanoTime(), TimeUnit.NANOSECONDS);
        reads.add(readers.submit(() -> read(fs, file, due)));
      }
      return resultsOf(reads);
    } finally {
      readers.shutdownNow();
    }
  }

  static double[] resultsOf(List<Future<Double>> reads) throws IOException {
    double[] results = new double[reads.size()];
    try {
      for (int i = 0; i < results.length; i++) {
        results[i] = requireNonNull(Uninterruptibles.getUninterruptibly(reads.get(i)));
      }
    } catch (ExecutionException e) {
      throw new IOException(
          "A read or a write failed: " + LbmException.gist(Throwables.getRootCause(e)), e);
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
