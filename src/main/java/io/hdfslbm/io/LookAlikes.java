package io.hdfslbm.io;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.collect.ImmutableMap;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.util.Optional;
import java.util.regex.Pattern;

/** Names the kinds of file that are often given in the place of one of ours. */
public final class LookAlikes {
  private static final int HEAD_BYTES = 4096;

  private static final ImmutableMap<Pattern, String> KINDS =
      ImmutableMap.of(
          Pattern.compile("(?m)^FSCK started by|^Connecting to namenode via"),
              "the output of \"hdfs fsck\"",
          Pattern.compile("(?m)^Configured Capacity: "), "the output of \"hdfs dfsadmin -report\"",
          Pattern.compile("allowed=(true|false)\\s+ugi="), "an audit log",
          Pattern.compile("\\A\\s*\\{\\s*\"beans\""), "a JMX page, which shows only one moment",
          Pattern.compile("(?m)^# (HELP|TYPE) "),
              "a page for Prometheus to scrape, which shows only one moment",
          Pattern.compile("\\A(sep=.\\R)?(\"?Series\"?[,;])?\"?Time\"?[,;]"),
              "the export of a Grafana panel");

  private LookAlikes() {}

  /** The start of a decoded text. The stream stays where it was. */
  public static String headOf(BufferedInputStream text) throws IOException {
    text.mark(HEAD_BYTES);
    byte[] head = text.readNBytes(HEAD_BYTES);
    text.reset();
    return new String(head, UTF_8);
  }

  /** A phrase such as "it is an audit log", for a file that has been refused. */
  public static Optional<String> describe(String head) {
    return KINDS.entrySet().stream()
        .filter(kind -> kind.getKey().matcher(head).find())
        .findFirst()
        .map(kind -> "it is " + kind.getValue());
  }
}
