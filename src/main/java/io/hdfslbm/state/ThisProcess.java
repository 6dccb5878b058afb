package io.hdfslbm.state;

import com.google.common.base.Splitter;
import com.google.common.primitives.Longs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.apache.hadoop.net.NetUtils;

/** Names this process to others, and tells whether one of them has died. */
public final class ThisProcess {
  /** The same for processes that can see each other. Empty where Linux's /proc is missing. */
  private static final Optional<String> PROCESS_TABLE = processTable();

  // Hadoop gives "name/address".
  static final String HOST = NetUtils.getHostname().replaceFirst("/.*", "");

  private ThisProcess() {}

  public static String name() {
    return "process " + ProcessHandle.current().pid() + " on " + HOST;
  }

  /** What {@link #hasSurelyDied} needs to know of this process. */
  static String id() {
    return ProcessHandle.current().pid() + " " + PROCESS_TABLE.orElse("");
  }

  /** A host name is not enough: containers share one and still cannot see each other. */
  static boolean hasSurelyDied(String id) {
    List<String> parts = Splitter.on(' ').limit(2).splitToList(id);
    Long pid = Longs.tryParse(parts.get(0));
    return pid != null
        && PROCESS_TABLE.equals(Optional.of(parts.get(parts.size() - 1)))
        && ProcessHandle.of(pid).isEmpty();
  }

  private static Optional<String> processTable() {
    try {
      return Optional.of(
          Files.readString(Path.of("/proc/sys/kernel/random/boot_id")).strip()
              + " "
              + Files.readSymbolicLink(Path.of("/proc/self/ns/pid"))
              + " "
              + System.getProperty("user.name"));
    } catch (IOException | UnsupportedOperationException e) {
      return Optional.empty();
    }
  }
}
