package io.hdfslbm.cli;

import io.hdfslbm.LbmException;
import io.hdfslbm.Units;
import java.io.IOException;
import org.apache.log4j.Level;
import org.apache.log4j.Logger;
import org.apache.log4j.PatternLayout;
import org.apache.log4j.RollingFileAppender;
import org.apache.log4j.spi.LoggingEvent;

/** A log file that rolls as those of Hadoop's daemons do. */
final class RollingLog implements AutoCloseable {
  private final RollingFileAppender appender = new RollingFileAppender();

  RollingLog(String file) {
    appender.setLayout(new PatternLayout("%m%n"));
    appender.setEncoding("UTF-8");
    appender.setMaximumFileSize(256 * Units.MIB);
    appender.setMaxBackupIndex(20);
    try {
      appender.setFile(file, true, false, 0);
    } catch (IOException e) {
      throw LbmException.badInput(
              "Cannot write the daemon's log: " + LbmException.gist(e) + ".",
              "Give --log-file, or HADOOP_LOG_DIR, a place that this user may write to.")
          .causedBy(e);
    }
  }

  void write(String line) {
    appender.doAppend(new LoggingEvent("", Logger.getRootLogger(), Level.INFO, line, null));
  }

  @Override
  public void close() {
    appender.close();
  }
}
