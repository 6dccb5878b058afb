package io.hdfslbm.rule;

import com.google.common.base.Splitter;
import io.hdfslbm.LbmException;
import io.hdfslbm.Units;
import io.hdfslbm.cluster.HostFile;
import java.util.ArrayList;
import java.util.List;

/** A file of DataNodes as the Balancer takes it: names between blanks or commas, and # comments. */
final class HostList {

  private static final Splitter NAMES = Splitter.onPattern("(?U)[\\s,]+").omitEmptyStrings();

  private HostList() {}

  static List<String> read(String file) {
    List<String> lines = HostFile.lines(file, problem -> unusable(file, problem));
    List<String> names = new ArrayList<>();
    for (int i = 0; i < lines.size(); i++) {
      for (String name : NAMES.split(lines.get(i))) {
        // A name that can match nothing would quietly leave its node unprotected.
        if (!HostFile.isHost(name)) {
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

  static LbmException unusable(String file, String problem) {
    return LbmException.badInput(
        "Cannot use the host list " + file + ": " + problem + ".",
        "Give a text file with one DataNode a line, as host, host:port or UUID.");
  }
}
