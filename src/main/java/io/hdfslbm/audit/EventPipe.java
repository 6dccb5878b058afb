package io.hdfslbm.audit;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Throwables;
import com.google.common.util.concurrent.Uninterruptibles;
import io.hdfslbm.audit.parse.AuditEvent;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.function.Consumer;

/**
 * Lets one core parse while another counts. Events keep their order, and few are held at a time.
 */
final class EventPipe {
  private static final int BATCH_EVENTS = 2048;
  private static final int BATCH_CHARS = 1 << 19;
  private static final int BATCHES = 8;

  /** An empty batch marks the end. */
  private final BlockingQueue<List<AuditEvent>> batches = new ArrayBlockingQueue<>(BATCHES);

  private List<AuditEvent> batch = new ArrayList<>(BATCH_EVENTS);
  private int chars;
  private volatile boolean abandoned;

  private EventPipe() {}

  /** Runs the source on a thread of its own and the listener on this one. Either may throw. */
  static void run(Consumer<Consumer<AuditEvent>> source, Consumer<AuditEvent> listener) {
    EventPipe handoff = new EventPipe();
    FutureTask<Boolean> reading = new FutureTask<>(() -> handoff.produce(source), true);
    Thread thread = new Thread(reading, "hdfs-lbm-log-reader");
    thread.setDaemon(true);
    thread.start();
    try {
      for (List<AuditEvent> events = handoff.take(); !events.isEmpty(); events = handoff.take()) {
        events.forEach(listener);
      }
      Uninterruptibles.getUninterruptibly(reading);
    } catch (ExecutionException e) {
      Throwables.throwIfUnchecked(requireNonNull(e.getCause()));
      throw new IllegalStateException(e);
    } finally {
      handoff.abandoned = true;
      handoff.batches.clear();
    }
  }

  private void produce(Consumer<Consumer<AuditEvent>> source) {
    try {
      source.accept(this::add);
      flush();
    } finally {
      Uninterruptibles.putUninterruptibly(batches, List.of());
    }
  }

  private void add(AuditEvent event) {
    batch.add(event);
    chars += event.chars();
    if (batch.size() == BATCH_EVENTS || chars > BATCH_CHARS) {
      flush();
    }
  }

  private void flush() {
    if (abandoned) {
      throw new CancellationException();
    }
    if (!batch.isEmpty()) {
      Uninterruptibles.putUninterruptibly(batches, batch);
      batch = new ArrayList<>(BATCH_EVENTS);
      chars = 0;
    }
  }

  private List<AuditEvent> take() {
    return Uninterruptibles.takeUninterruptibly(batches);
  }
}
