package io.hdfslbm.datanode;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.Field;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.log4j.Category;
import org.apache.log4j.Level;
import org.apache.log4j.spi.LoggerRepository;
import org.jspecify.annotations.Nullable;

/**
 * Keeps some clients' reads out of the client trace, and counts them at the disks instead.
 *
 * <p>Hadoop makes a client's name part of the format string of its trace. A name with a {@code %}
 * could then raise an error, or have any amount of memory filled. But Hadoop first asks, in the
 * reader's thread, whether DEBUG is on: once as it starts to send, and once when it has sent. That
 * thread is named for the client and the block.
 */
final class UntracedReads {
  /** Hadoop's own clients give a thread a name of about 200 characters. */
  private static final int LONGEST_NAME = 1000;

  private static final Pattern SENDING =
      Pattern.compile("\\[Sending block (\\S+):blk_(-?\\d+)_(-?\\d+)]");

  private static final ThreadLocal<Sending> CURRENT = new ThreadLocal<>();

  private static final class Sending {
    final long startNanos = System.nanoTime();
    @Nullable ReadCounter counter;
    long bytes;
  }

  private UntracedReads() {}

  /** From now on, the logger says that DEBUG is off in the thread of such a read. */
  static void divertFrom(Category logger) {
    LoggerRepository real = logger.getLoggerRepository();
    setRepository(
        logger,
        (LoggerRepository)
            Proxy.newProxyInstance(
                LoggerRepository.class.getClassLoader(),
                new Class<?>[] {LoggerRepository.class},
                (proxy, method, arguments) -> {
                  if (method.getName().equals("isDisabled")) {
                    int level = (Integer) requireNonNull(arguments)[0];
                    return (level == Level.DEBUG_INT && startsOrEndsOne())
                        || real.isDisabled(level);
                  }
                  try {
                    return method.invoke(real, arguments);
                  } catch (InvocationTargetException e) {
                    throw requireNonNull(e.getCause());
                  }
                }));
  }

  static void stopDiverting(Category logger) {
    setRepository(logger, logger.getParent().getLoggerRepository());
  }

  /** This thread has read so many bytes on the counter's DataNode, for whatever purpose. */
  static void heard(ReadCounter counter, long bytes) {
    Sending sending = CURRENT.get();
    if (sending != null) {
      sending.counter = counter;
      sending.bytes += bytes;
    }
  }

  private static boolean startsOrEndsOne() {
    String thread = Thread.currentThread().getName();
    if (thread.length() <= LONGEST_NAME && thread.indexOf('%') < 0) {
      return false;
    }
    // The client's name comes first, so it cannot pass for the status.
    Matcher status =
        SENDING.matcher(thread).region(Math.max(0, thread.lastIndexOf('[')), thread.length());
    Sending ended = CURRENT.get();
    CURRENT.remove();
    if (!status.matches()) {
      return true;
    }
    if (ended == null) {
      CURRENT.set(new Sending());
    } else if (ended.counter != null) {
      ended.counter.offer(
          new TracedRead(
              String.valueOf(ended.counter.node()),
              status.group(1),
              Long.parseLong(status.group(2)),
              Long.parseLong(status.group(3)),
              ended.bytes,
              System.nanoTime() - ended.startNanos));
    }
    return true;
  }

  private static void setRepository(Category logger, LoggerRepository repository) {
    try {
      Field field = Category.class.getDeclaredField("repository");
      field.setAccessible(true);
      field.set(logger, repository);
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException("the DataNode does not log through log4j 1 or reload4j", e);
    }
  }
}
