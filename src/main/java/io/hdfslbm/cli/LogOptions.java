package io.hdfslbm.cli;

import io.hdfslbm.audit.AuditLogs;
import io.hdfslbm.audit.LogFinder;
import io.hdfslbm.config.Settings;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Option;

/** Which audit logs to read. */
final class LogOptions {
  @Option(
      names = "--audit-log",
      order = 0,
      required = true,
      arity = "1..*",
      paramLabel = "PATH",
      description =
          "NameNode audit logs, plain or gzipped: files, folders or globs. A path is local unless it has a scheme, such as hdfs://.")
  private List<String> patterns = new ArrayList<>();

  AuditLogs find(Invocation invocation) {
    return find(patterns, invocation);
  }

  static AuditLogs find(List<String> patterns, Invocation invocation) {
    return new AuditLogs(
        new LogFinder(invocation.conf()).find(patterns),
        invocation.settings().get(Settings.LOG_TIME_ZONE));
  }
}
