package io.hdfslbm.demo;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Throwables;
import com.google.common.util.concurrent.Uninterruptibles;
import io.hdfslbm.LbmException;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FileSystem;

/**
 * Whole-file reads that arrive at random, at a steady mean rate. The load is open-loop: a read
 * starts when it is due, however slow the others are, and its latency counts from then.
 */
final class ReadLoad {
  private record Arrival(long nanos, Dataset.File file) {}

  private final List<Arrival> arrivals = new ArrayList<>();

  ReadLoad(Dataset dataset, double readsPerSecond, Duration length, Random random) {
    for (double second = 0;
        second < length.toSeconds();
        second -= Math.log(1 - random.nextDouble()) / readsPerSecond) {
      arrivals.add(new Arrival((long) (second * 1e9), dataset.draw(random)));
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
      double[] millis = new double[reads.size()];
      for (int i = 0; i < millis.length; i++) {
        millis[i] = requireNonNull(Uninterruptibles.getUninterruptibly(reads.get(i)));
      }
      return millis;
    } catch (ExecutionException e) {
      throw new IOException("A read failed: " + LbmException.gist(Throwables.getRootCause(e)), e);
    } finally {
      readers.shutdownNow();
    }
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
