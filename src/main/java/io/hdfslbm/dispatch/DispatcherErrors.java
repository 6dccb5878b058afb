package io.hdfslbm.dispatch;

import java.io.Closeable;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.hadoop.hdfs.server.balancer.Dispatcher;
import org.apache.log4j.AppenderSkeleton;
import org.apache.log4j.Logger;
import org.apache.log4j.spi.LoggingEvent;
import org.apache.log4j.spi.ThrowableInformation;

/** Listens to the Dispatcher's log, which is the only place where it says why a move failed. */
final class DispatcherErrors extends AppenderSkeleton implements Closeable {
  private static final Pattern FAILED_BLOCK = Pattern.compile("Failed to move blk_(-?\\d+)_");

  private final Map<Long, Throwable> byBlockId = new ConcurrentHashMap<>();

  private DispatcherErrors() {}

  static DispatcherErrors listen() {
    DispatcherErrors errors = new DispatcherErrors();
    Logger.getLogger(Dispatcher.class).addAppender(errors);
    return errors;
  }

  Optional<Throwable> causeFor(long blockId) {
    return Optional.ofNullable(byBlockId.get(blockId));
  }

  @Override
  protected void append(LoggingEvent event) {
    Matcher failed = FAILED_BLOCK.matcher(String.valueOf(event.getMessage()));
    ThrowableInformation cause = event.getThrowableInformation();
    if (cause != null && failed.lookingAt()) {
      byBlockId.put(Long.parseLong(failed.group(1)), cause.getThrowable());
    }
  }

  @Override
  public boolean requiresLayout() {
    return false;
  }

  @Override
  public void close() {
    Logger.getLogger(Dispatcher.class).removeAppender(this);
    closed = true;
  }
}
