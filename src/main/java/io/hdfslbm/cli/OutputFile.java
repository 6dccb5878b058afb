package io.hdfslbm.cli;

import io.hdfslbm.LbmException;
import io.hdfslbm.audit.AuditLogs;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.Settings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Checks an {@code --out} before the work that would be lost with it. */
final class OutputFile {
  private OutputFile() {}

  static void check(Path out, AuditLogs logs, @Nullable Path snapshot, Settings settings)
      throws IOException {
    check(out, snapshot);
    check(out, Path.of(settings.get(Keys.DATANODE_METRICS)));
    if (Files.isRegularFile(out) && logs.includes(out)) {
      throw alsoInput(out);
    }
  }

  static void check(Path out, @Nullable Path input) throws IOException {
    Path folder = out.toAbsolutePath().getParent();
    if (Files.isDirectory(out) || folder == null) {
      throw unusable(out, "it is a folder");
    }
    if (!Files.isDirectory(folder)) {
      throw unusable(out, "the folder " + folder + " does not exist");
    }
    if (!Files.isWritable(Files.exists(out) ? out : folder)) {
      throw unusable(out, "permission denied");
    }
    if (Files.isRegularFile(out)
        && input != null
        && Files.exists(input)
        && Files.isSameFile(out, input)) {
      throw alsoInput(out);
    }
  }

  private static LbmException alsoInput(Path out) {
    return unusable(out, "it is also an input, and would be lost");
  }

  private static LbmException unusable(Path out, String problem) {
    return LbmException.badInput(
        "Cannot write " + out + ": " + problem + ".", "Give --out another file.");
  }
}
