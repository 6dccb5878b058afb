package io.hdfslbm.cluster;

import com.google.common.base.CharMatcher;
import com.google.common.base.Splitter;
import com.google.common.primitives.Doubles;
import io.hdfslbm.LbmException;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * An admin's file of DataNodes and their speeds: a name and a number on each line, and # comments.
 * A disk is named by its storage id, or by its node and then its folder or id.
 */
public final class SpeedFile {
  private static final Splitter FIELDS =
      Splitter.onPattern("(?U)[\\s,;=]+").trimResults(CharMatcher.is('"')).omitEmptyStrings();

  private SpeedFile() {}

  /** By name, in lower case. A space parts a node from its disk. */
  public static Map<String, Double> read(String file) {
    Map<String, Double> speeds = new HashMap<>();
    List<String> lines = HostFile.lines(file, problem -> unusable(file, problem));
    int columns = Integer.MAX_VALUE;
    for (int i = 0; i < lines.size(); i++) {
      List<String> fields =
          FIELDS
              .splitToStream(lines.get(i).toLowerCase(Locale.ROOT).replaceFirst(":/", " /"))
              .toList();
      boolean isHeader = speeds.isEmpty() && fields.indexOf("speed") > 0;
      if (isHeader && fields.indexOf("speed") < fields.size() - 1) {
        columns = fields.indexOf("speed") + 1;
      }
      if (fields.isEmpty() || isHeader) {
        continue;
      }
      if (fields.size() > columns) { // What a header names after the speed is not ours.
        fields =
            fields.subList(0, columns + (fields.get(1).startsWith("/") && columns == 2 ? 1 : 0));
      }
      Double speed =
          (fields.size() == 2 || (fields.size() == 3 && isDisk(fields.get(1))))
                  && HostFile.isHost(fields.get(0))
              ? Doubles.tryParse(fields.get(fields.size() - 1))
              : null;
      if (speed == null || !NodeInfo.isSpeed(speed)) {
        throw unusable(file, "line " + (i + 1) + " is not a DataNode and " + NodeInfo.SPEEDS);
      }
      String name = String.join(" ", fields.subList(0, fields.size() - 1)).replaceFirst("/+$", "");
      if (!speeds.computeIfAbsent(name, key -> speed).equals(speed)) {
        throw unusable(file, "line " + (i + 1) + " gives a DataNode a second speed");
      }
    }
    if (speeds.isEmpty()) {
      throw unusable(file, "it names no DataNode");
    }
    return speeds;
  }

  private static boolean isDisk(String name) {
    return name.startsWith("/") || (HostFile.isHost(name) && Doubles.tryParse(name) == null);
  }

  private static LbmException unusable(String file, String problem) {
    return LbmException.badInput(
        "Cannot use the speeds in " + file + ": " + problem + ".",
        "Give a text file with a line such as \"host7 0.5\" for each DataNode whose speed is not 1, or \"host7 /data/3 0.5\" for one disk.");
  }
}
