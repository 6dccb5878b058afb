package io.hdfslbm.load;

import java.util.Comparator;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Where reads wait.
 *
 * @param volume null for the node as a whole, whose disks share such load evenly
 */
public record Queue(String node, @Nullable String volume) {
  static final Comparator<Queue> ORDER =
      Comparator.comparing(Queue::node).thenComparing(queue -> Objects.toString(queue.volume, ""));
}
