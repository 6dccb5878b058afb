package io.hdfslbm.rule;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Splitter;
import io.hdfslbm.LbmException;
import io.hdfslbm.Units;
import io.hdfslbm.io.TextInput;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/** A file of DataNodes as the Balancer takes it: names between blanks or commas, and # comments. */
final class HostList {
  static final int MAX_BYTES = 16 << 20;

  private static final Splitter NAMES = Splitter.onPattern("(?U)[\\s,]+").omitEmptyStrings();
  private static final Pattern HOST = Pattern.compile("[\\p{L}\\p{N}_.:%\\[\\]-]+");

  private HostList() {}

  static List<String> read(String file) {
    List<String> lines = text(file).lines().toList();
    List<String> names = new ArrayList<>();
    for (int i = 0; i < lines.size(); i++) {
      for (String name : NAMES.split(lines.get(i).replaceFirst("#.*", ""))) {
        // A name that can match nothing would quietly leave its node unprotected.
        if (!HOST.matcher(name).matches()) {
          throw unusable(
              file,
              Units.format(
                  "line %s has \"%s\", which is not a host",
                  i + 1, name.substring(0, Math.min(60, name.length()))));
        }
        names.add(name);
      }
    }
    return names;
  }

  private static String text(String file) {
    try (InputStream in = TextInput.open(Path.of(file))) {
      byte[] bytes = TextInput.decode(in).readNBytes(MAX_BYTES + 1);
      if (bytes.length > MAX_BYTES) {
        throw unusable(file, "it is larger than " + Units.bytes(MAX_BYTES));
      }
      return new String(bytes, UTF_8);
    } catch (IOException | InvalidPathException e) {
      throw unusable(file, LbmException.gist(e)).causedBy(e);
    }
  }

  static LbmException unusable(String file, String problem) {
    return LbmException.badInput(
        "Cannot use the host list " + file + ": " + problem + ".",
        "Give a text file with one DataNode a line, as host, host:port or UUID.");
  }
}
