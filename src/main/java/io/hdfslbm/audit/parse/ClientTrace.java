package io.hdfslbm.audit.parse;

import com.google.common.primitives.Longs;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A line of a DataNode's clienttrace log. Each read of a block by a client has one. */
final class ClientTrace {
  static final String START = "src: ";

  private static final Pattern OPERATION = Pattern.compile(", op: (\\w+),");
  private static final Pattern BYTES = Pattern.compile(", bytes: (\\d{1,13}),");
  private static final Pattern BLOCK =
      Pattern.compile(", srvID: ([\\w.:-]{1,100}), blockid: ([\\w.:-]{1,100}):blk_(-?\\d{1,19})_");

  private static final Pattern DURATION = Pattern.compile(", duration(?:\\(ns\\))?: (\\d{1,18})");

  private ClientTrace() {}

  static @Nullable AuditEvent parse(long millis, String message) {
    Matcher operation = OPERATION.matcher(message);
    if (!operation.find()) {
      return null;
    }
    if (!operation.group(1).equals("HDFS_READ")) {
      return AuditEvent.other(millis);
    }
    Matcher bytes = BYTES.matcher(message);
    Matcher block = BLOCK.matcher(message);
    Matcher duration = DURATION.matcher(message);
    Long id = bytes.find() && block.find() ? Longs.tryParse(block.group(3)) : null;
    return id == null
        ? null
        : AuditEvent.of(
            millis,
            new BlockRead(
                new BlockRead.Replica(block.group(2), id, block.group(1), null),
                Long.parseLong(bytes.group(1)),
                duration.find(block.end()) ? Long.parseLong(duration.group(1)) : 0));
  }
}
