package io.hdfslbm.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.hdfslbm.LbmException;
import io.hdfslbm.Units;
import io.hdfslbm.io.TextInput;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import java.util.regex.Pattern;

/** What the files that name DataNodes have in common. */
public final class HostFile {
  private static final int MAX_BYTES = 16 << 20;
  private static final Pattern HOST = Pattern.compile("[\\p{L}\\p{N}_.:%\\[\\]-]+");

  private HostFile() {}

  /** The lines, without their # comments. */
  public static List<String> lines(String file, Function<String, LbmException> unusable) {
    try (InputStream in = TextInput.open(Path.of(file))) {
      byte[] bytes = TextInput.decode(in).readNBytes(MAX_BYTES + 1);
      if (bytes.length > MAX_BYTES) {
        throw unusable.apply("it is larger than " + Units.bytes(MAX_BYTES));
      }
      return new String(bytes, UTF_8).lines().map(line -> line.replaceFirst("#.*", "")).toList();
    } catch (IOException | InvalidPathException e) {
      throw unusable.apply(LbmException.gist(e)).causedBy(e);
    }
  }

  public static boolean isHost(String name) {
    return HOST.matcher(name).matches();
  }
}
