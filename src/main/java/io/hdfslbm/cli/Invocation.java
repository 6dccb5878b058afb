package io.hdfslbm.cli;

import io.hdfslbm.Progress;
import io.hdfslbm.audit.AuditLogs;
import io.hdfslbm.config.Settings;
import io.hdfslbm.daemon.Survey;
import io.hdfslbm.hdfs.NameNode;
import java.io.IOException;
import java.time.Clock;
import org.apache.hadoop.conf.Configuration;

/** What a command works with. */
record Invocation(Configuration conf, Settings settings, Clock clock, Progress progress) {
  /** Work that needs the NameNode. */
  @FunctionalInterface
  interface Work<T> {
    T on(NameNode nameNode) throws IOException;
  }

  <T> T withNameNode(Work<T> work) throws IOException {
    try (NameNode nameNode = NameNode.connect(conf, settings, clock)) {
      try {
        return work.on(nameNode);
      } catch (IOException e) {
        throw nameNode.explain(e);
      }
    }
  }

  Survey survey(AuditLogs logs) {
    return new Survey(logs, settings, clock, progress);
  }
}
