package io.hdfslbm.cli;

import io.hdfslbm.LbmException;
import io.hdfslbm.audit.AuditLogs;
import io.hdfslbm.audit.LogFinder;
import io.hdfslbm.audit.parse.LogClock;
import io.hdfslbm.config.Keys;
import io.hdfslbm.hdfs.Kerberos;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import picocli.CommandLine.Option;

/** Which audit logs to read. */
final class LogOptions {
  @Option(
      names = "--audit-log",
      order = 0,
      arity = "1..*",
      paramLabel = "PATH",
      description =
          "NameNode audit logs in any usual form: files, folders, globs, or - for standard input. A path is local unless it has a scheme, such as hdfs://. Default: dfs.lbm.audit-log.")
  private List<String> patterns = new ArrayList<>();

  /** From the flag, or else from its key; and the client traces. */
  private List<String> given(Invocation invocation) {
    List<String> given =
        new ArrayList<>(patterns.isEmpty() ? invocation.settings().get(Keys.AUDIT_LOG) : patterns);
    given.addAll(invocation.settings().get(Keys.CLIENT_TRACE));
    if (given.isEmpty()) {
      throw LbmException.badInput(
          "Missing required option: '--audit-log=PATH'.",
          "Give the NameNode's hdfs-audit.log, its folder or a glob, or set "
              + Keys.AUDIT_LOG.key()
              + ".");
    }
    return given;
  }

  List<String> patterns(Invocation invocation) {
    return reachable(given(invocation), invocation);
  }

  /** For a command whose parameter may have been taken for a log. */
  Optional<String> takeLastOfSeveral() {
    return patterns.size() < 2
        ? Optional.empty()
        : Optional.of(patterns.remove(patterns.size() - 1));
  }

  AuditLogs find(Invocation invocation) {
    return find(given(invocation), invocation);
  }

  private static List<String> reachable(List<String> patterns, Invocation invocation) {
    if (patterns.stream().anyMatch(LogFinder::isRemote)) {
      Kerberos.logIn(invocation.settings());
    }
    return patterns;
  }

  static AuditLogs find(List<String> patterns, Invocation invocation) {
    return new AuditLogs(
        new LogFinder(invocation.conf()).find(reachable(patterns, invocation)),
        LogClock.from(invocation.settings()));
  }
}
