package io.hdfslbm.cluster;

import com.google.common.base.CharMatcher;
import com.google.common.base.Splitter;
import com.google.common.collect.Iterables;
import com.google.common.primitives.Doubles;
import io.hdfslbm.LbmException;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * An admin's file of DataNodes and their speeds: a name and a number on each line, and # comments.
 * A disk is named by its storage id, or by its node and then its folder or id.
 */
public final class SpeedFile {
  private static final Splitter FIELDS =
      Splitter.onPattern("(?U)[\\s,;=]+").trimResults(CharMatcher.is('"')).omitEmptyStrings();

  private static final CharMatcher CELL_END = CharMatcher.anyOf(",;");
  private static final Splitter CELLS =
      Splitter.on(CELL_END).trimResults(CharMatcher.is('"').or(CharMatcher.whitespace()));
  private static final Pattern NODE_COLUMN =
      Pattern.compile("(host|(data)?node|uuid)[ _-]?(name)?");
  private static final Set<String> DISK_COLUMNS = Set.of("disk", "folder", "volume", "storage");

  /** As in dfs.datanode.data.dir, with a storage type or a scheme, or as in host:/folder. */
  private static final String FOLDER_START = "((\\[\\w+])?file:|\\[\\w+]|:)/+";

  private SpeedFile() {}

  /** By name, in lower case. A space parts a node from its disk. */
  public static Map<String, Double> read(String file) {
    Map<String, Double> speeds = new HashMap<>();
    List<String> lines = HostFile.lines(file, problem -> unusable(file, problem));
    List<String> header = List.of();
    for (int i = 0; i < lines.size(); i++) {
      String line = lines.get(i).toLowerCase(Locale.ROOT).replaceFirst(FOLDER_START, " /");
      if (speeds.isEmpty() && FIELDS.splitToList(line).indexOf("speed") > 0) {
        header = cellsOf(line);
        continue;
      }
      List<String> fields = FIELDS.splitToList(ownCells(line, header));
      if (fields.isEmpty()) {
        continue;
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

  /** Leaves out the columns that a header names and that are not ours. */
  private static String ownCells(String line, List<String> header) {
    List<String> cells = cellsOf(line);
    int node = Math.max(0, Iterables.indexOf(header, NODE_COLUMN.asMatchPredicate()::test));
    int disk = Iterables.indexOf(header, DISK_COLUMNS::contains);
    int speed = header.indexOf("speed");
    if (header.size() <= 2 || speed < 0 || cells.size() <= Math.max(node, speed)) {
      return line;
    }
    return String.join(
        " ",
        cells.get(node),
        disk < 0 ? "" : Iterables.get(cells, disk, ""),
        CharMatcher.whitespace().replaceFrom(cells.get(speed), '_'));
  }

  /** Between commas or semicolons, a cell may be empty. */
  private static List<String> cellsOf(String line) {
    return (CELL_END.matchesAnyOf(line) ? CELLS : FIELDS).splitToList(line);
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
