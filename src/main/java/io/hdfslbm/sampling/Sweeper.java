package io.hdfslbm.sampling;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Throwables;
import com.google.common.util.concurrent.ThreadFactoryBuilder;
import com.google.common.util.concurrent.Uninterruptibles;
import io.hdfslbm.LbmException;
import java.io.IOException;
import java.time.Clock;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** Asks many DataNodes at once, with a bounded number of threads and in a bounded time. */
final class Sweeper implements AutoCloseable {
  static final int THREADS = 32;

  interface Question<K, V> {
    V ask(K node) throws IOException;
  }

  /** Each node is in one of the two. */
  record Answers<K, V>(Map<K, V> given, Map<K, String> failures) {}

  private final Clock clock;
  private final ThreadPoolExecutor threads =
      new ThreadPoolExecutor(
          THREADS,
          THREADS,
          1,
          TimeUnit.SECONDS,
          new LinkedBlockingQueue<>(),
          new ThreadFactoryBuilder().setDaemon(true).setNameFormat("hdfs-lbm-jmx-%d").build());

  Sweeper(Clock clock) {
    this.clock = clock;
    threads.allowCoreThreadTimeOut(true);
  }

  /** It returns when {@link System#nanoTime} reaches the end, at the latest. */
  <K, V> Answers<K, V> askAll(Collection<K> nodes, long end, Question<K, V> question) {
    List<K> order = new ArrayList<>(nodes);
    // Or nodes that hang would keep the same others from their turn every time.
    Collections.shuffle(order, new Random(clock.millis()));
    List<Future<V>> futures =
        order.stream().map(node -> threads.submit(() -> question.ask(node))).toList();
    Answers<K, V> answers = new Answers<>(new LinkedHashMap<>(), new LinkedHashMap<>());
    for (int i = 0; i < order.size(); i++) {
      try {
        answers.given.put(
            order.get(i),
            requireNonNull(
                Uninterruptibles.getUninterruptibly(
                    futures.get(i), end - System.nanoTime(), TimeUnit.NANOSECONDS)));
      } catch (ExecutionException | TimeoutException e) {
        futures.get(i).cancel(false);
        answers.failures.put(
            order.get(i),
            e instanceof TimeoutException
                ? "no answer in time"
                : LbmException.gist(Throwables.getRootCause(e)));
      }
    }
    threads.purge();
    return answers;
  }

  @Override
  public void close() {
    threads.shutdownNow();
  }
}
