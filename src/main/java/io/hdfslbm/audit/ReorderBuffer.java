package io.hdfslbm.audit;

import io.hdfslbm.audit.parse.AuditEvent;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.PriorityQueue;
import java.util.function.Consumer;

/**
 * Puts events that came a little late back in the order of their stamps. An event that is in order
 * costs a place in a queue and no sorting.
 */
final class ReorderBuffer implements Consumer<AuditEvent> {
  /** How many later events one can still get ahead of. */
  static final int EVENTS = 4096;

  /** Fewer are held if their paths are very long. */
  private static final int MOST_CHARS = 1 << 22;

  private record Late(AuditEvent event, long arrival) {}

  private final Consumer<AuditEvent> listener;
  private final Deque<AuditEvent> inOrder = new ArrayDeque<>();
  private final PriorityQueue<Late> late =
      new PriorityQueue<>(
          Comparator.<Late>comparingLong(each -> each.event.epochMillis())
              .thenComparingLong(Late::arrival));
  private long arrivals;
  private long chars;
  private long releasedMillis = Long.MIN_VALUE;
  private boolean failed;

  ReorderBuffer(Consumer<AuditEvent> listener) {
    this.listener = listener;
  }

  @Override
  public void accept(AuditEvent event) {
    AuditEvent last = inOrder.peekLast();
    if (last == null || last.epochMillis() <= event.epochMillis()) {
      inOrder.add(event);
    } else {
      late.add(new Late(event, arrivals++));
    }
    chars += event.chars();
    while (inOrder.size() + late.size() > EVENTS || chars > MOST_CHARS) {
      release();
    }
  }

  /** Whether an event came too late to be put in its place. */
  boolean hasFailed() {
    return failed;
  }

  void flush() {
    while (!inOrder.isEmpty()) {
      release();
    }
  }

  private void release() {
    Late first = late.peek();
    boolean isLate = first != null && first.event.epochMillis() < inOrder.getFirst().epochMillis();
    AuditEvent event = isLate ? late.remove().event : inOrder.removeFirst();
    chars -= event.chars();
    failed |= event.epochMillis() < releasedMillis && event.kind() != AuditEvent.Kind.OTHER;
    releasedMillis = Math.max(releasedMillis, event.epochMillis());
    listener.accept(event);
  }
}
