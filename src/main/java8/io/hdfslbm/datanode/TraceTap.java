package io.hdfslbm.datanode;

import java.util.ArrayList;
import java.util.Enumeration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.apache.log4j.Appender;
import org.apache.log4j.AppenderSkeleton;
import org.apache.log4j.AsyncAppender;
import org.apache.log4j.Level;
import org.apache.log4j.Logger;
import org.apache.log4j.spi.LoggingEvent;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Hears each read through the DataNode's client trace, which is logged at DEBUG. It turns that
 * level on, takes the place of the logger's appenders and of its parent, and passes on to them what
 * the admin's own level lets through. There is one for all the DataNodes of a process.
 */
final class TraceTap extends AppenderSkeleton {
  static final String LOGGER = "org.apache.hadoop.hdfs.server.datanode.DataNode.clienttrace";

  private static final String PROBE = "hdfs-lbm is checking that it hears this logger.";
  private static final int MOST_WAITING_LINES = 4096;

  /** It is DEBUG, but can be told from the DEBUG that an admin sets. */
  @SuppressWarnings("serial")
  private static final Level TAPPED = new Level(Level.DEBUG_INT, "DEBUG", 7) {};

  private static final List<ReadCounter> COUNTERS = new CopyOnWriteArrayList<>();
  private static @Nullable TraceTap current;

  private final Logger logger = Logger.getLogger(LOGGER);
  private final List<Appender> displaced = new CopyOnWriteArrayList<>();

  /**
   * log4j holds the logger's lock while it appends. So a line that waited for a stalled log here
   * would hold up every read.
   */
  private final AsyncAppender later = new AsyncAppender();

  private volatile @Nullable Level wanted;
  private volatile boolean additive;
  private volatile boolean heard;

  private TraceTap() {
    UntracedReads.divertFrom(logger);
    later.setBlocking(false);
    later.setBufferSize(MOST_WAITING_LINES);
    later.addAppender(new Relay());
  }

  /** Throws if the trace cannot be heard, and then leaves the logger as it was. */
  static synchronized void add(ReadCounter counter) {
    if (current == null) {
      current = new TraceTap();
    }
    COUNTERS.add(counter);
    try {
      current.hook();
      LoggerFactory.getLogger(LOGGER).debug(PROBE);
      if (!current.heard) {
        throw new IllegalStateException("the DataNode does not log through log4j 1 or reload4j");
      }
    } catch (RuntimeException | LinkageError e) {
      remove(counter);
      throw e;
    }
  }

  static synchronized void remove(ReadCounter counter) {
    COUNTERS.remove(counter);
    if (current != null && COUNTERS.isEmpty()) {
      current.unhook();
      current = null;
    }
  }

  /** Takes up a level or a configuration that the admin has set meanwhile. */
  static synchronized void keepHooked() {
    if (current != null) {
      current.hook();
    }
  }

  @Override
  protected void append(LoggingEvent event) {
    Object message = event.getMessage();
    if (PROBE.equals(message)) {
      heard = true;
      return;
    }
    TracedRead read = message instanceof String ? TracedRead.parse((String) message) : null;
    if (read != null) {
      COUNTERS.forEach(counter -> counter.offer(read));
    }
    Level own = wanted;
    Level least = own == null ? logger.getParent().getEffectiveLevel() : own;
    if (Level.DEBUG.isGreaterOrEqual(least) && event.getLevel().isGreaterOrEqual(least)) {
      // Reads wait for the admin's own trace in any case, and it must not lose a line.
      passOn(event);
    } else if (event.getLevel().isGreaterOrEqual(least)) {
      later.doAppend(event);
    }
  }

  /** log4j is being configured anew, or shut down. */
  @Override
  public void close() {
    displaced.forEach(Appender::close);
    displaced.clear();
  }

  @Override
  public boolean requiresLayout() {
    return false;
  }

  @SuppressWarnings("ReferenceEquality")
  private void hook() {
    if (logger.getAdditivity()) {
      additive = true;
      logger.setAdditivity(false);
    }
    if (!logger.isAttached(this)) {
      List<Appender> own = appenders();
      own.forEach(logger::removeAppender);
      displaced.addAll(own);
      logger.addAppender(this);
    }
    if (logger.getLevel() != TAPPED) {
      wanted = logger.getLevel();
      logger.setLevel(TAPPED);
    }
    if (!logger.isDebugEnabled()) {
      throw new IllegalStateException("log4j.threshold is above DEBUG");
    }
  }

  @SuppressWarnings("ReferenceEquality")
  private void unhook() {
    if (logger.getLevel() == TAPPED) {
      logger.setLevel(wanted);
    }
    logger.removeAppender(this);
    displaced.forEach(logger::addAppender);
    logger.setAdditivity(additive);
    UntracedReads.stopDiverting(logger);
    later.close();
    // Or this appender's finalizer would close them.
    displaced.clear();
  }

  private List<Appender> appenders() {
    List<Appender> all = new ArrayList<>();
    for (Enumeration<?> each = logger.getAllAppenders(); each.hasMoreElements(); ) {
      all.add((Appender) each.nextElement());
    }
    return all;
  }

  private void passOn(LoggingEvent event) {
    displaced.forEach(appender -> appender.doAppend(event));
    if (additive) {
      logger.getParent().callAppenders(event);
    }
  }

  private final class Relay extends AppenderSkeleton {
    @Override
    protected void append(LoggingEvent event) {
      passOn(event);
    }

    @Override
    public void close() {}

    @Override
    public boolean requiresLayout() {
      return false;
    }
  }
}
